/**
 * Ranks a long lane without copying it, after Floyd and Rivest. A sample brackets each rank between
 * two values; one pass counts what lies below each bracket and keeps what lies within; selection
 * then works on those few.
 */
import type { Lane } from '../lanes/lane.js';
import { CHUNK, type Ranking, type RanksOf, RunningMean } from './ranks.js';
import { randomBelow, select } from './select.js';

/** With more brackets than this, one partitioning of the whole lane is faster. */
const MOST_BRACKETS = 4;

/** Copies those of `n` values that are NaN or from `low` to `high` into `kept`, and counts those below. */
function sift(
  chunk: Float64Array,
  n: number,
  low: number,
  high: number,
  kept: Float64Array,
): { below: number; within: number } {
  let below = 0;
  let within = 0;
  for (let i = 0; i < n; i++) {
    const value = chunk[i];
    const isBelow = Number(value < low);
    kept[within] = value;
    below += isBelow;
    within += 1 - isBelow - Number(value > high);
  }
  return { below, within };
}

class Bracket {
  /** How many values lie below `low`, and how many from `low` to `high`. */
  below = 0;
  within = 0;
  /** How many of those are copies of `low`. A sample does not bound the ties, so they are only counted. */
  #lows = 0;
  /** Those that lie strictly between the two. */
  #kept: Float64Array;
  #size = 0;

  constructor(
    readonly low: number,
    readonly high: number,
    expected: number,
  ) {
    this.#kept = new Float64Array(expected + CHUNK);
  }

  /** Takes in the first `n` values of a chunk. Returns false at a NaN. */
  take(chunk: Float64Array, n: number): boolean {
    if (this.#size + n > this.#kept.length) {
      const larger = new Float64Array(2 * this.#kept.length);
      larger.set(this.#kept);
      this.#kept = larger;
    }
    const sifted = this.#kept.subarray(this.#size);
    const { below, within } = sift(chunk, n, this.low, this.high, sifted);
    this.below += below;
    this.within += within;
    for (let i = 0; i < within; i++) {
      const value = sifted[i];
      if (Number.isNaN(value)) return false;
      if (value === this.low) this.#lows++;
      else if (value < this.high) this.#kept[this.#size++] = value;
    }
    return true;
  }

  holds(rank: number): boolean {
    return rank >= this.below && rank < this.below + this.within;
  }

  /** Puts those of the lane's `ranks` that are among the kept values in their places. */
  select(ranks: readonly number[]): void {
    const places = ranks.map((rank) => rank - this.below - this.#lows);
    const own = places.filter((place) => place >= 0 && place < this.#size);
    select(this.#kept, this.#size, own);
  }

  at(rank: number): number {
    const place = rank - this.below - this.#lows;
    return place < 0 ? this.low : place < this.#size ? this.#kept[place] : this.high;
  }
}

/** Brackets for the ranks, or none where they would be too many or the sample holds a NaN. */
function bracketsFor(lane: Lane, ranksOf: RanksOf): Bracket[] {
  const size = Math.ceil(lane.length ** (2 / 3) / 2);
  const spacing = lane.length / size;
  const stratum = Math.floor(spacing);
  const sample = new Float64Array(size);
  let n = 0;
  for (let i = 0; i < size; i++)
    n += lane.read(Math.floor(i * spacing) + randomBelow(stratum), 1, sample, n);
  if (n < 64 || sample.subarray(0, n).includes(NaN)) return [];
  // A rank's place in the sample has a standard deviation of at most half the root of n.
  const margin = Math.ceil(1.75 * Math.sqrt(n));
  const estimate = Math.round((lane.length * n) / size);
  const edges: number[] = [];
  for (const rank of ranksOf(estimate)) {
    const place = Math.round((rank / estimate) * n);
    if (place - margin <= (edges.at(-1) ?? -Infinity)) edges.pop();
    else edges.push(place - margin);
    edges.push(place + margin);
  }
  if (edges.length > 2 * MOST_BRACKETS) return [];
  select(
    sample,
    n,
    edges.filter((edge) => edge >= 0 && edge < n),
  );
  return Array.from({ length: edges.length / 2 }, (_, i) => {
    const [low, high] = edges.slice(2 * i);
    return new Bracket(
      low < 0 ? -Infinity : sample[low],
      high < n ? sample[high] : Infinity,
      Math.ceil(1.25 * (high - low) * stratum),
    );
  });
}

/** The float64 next above a value that is less than infinity. */
export function nextUp(value: number): number {
  const float = Float64Array.of(value + 0);
  new BigInt64Array(float.buffer)[0] += value < 0 ? -1n : 1n;
  return float[0];
}

/** The mean of the sorted positions `first` to `last`, which hold the values `low` and `high`. */
function meanBetween(
  lane: Lane,
  chunk: Float64Array,
  first: number,
  last: number,
  low: number,
  high: number,
): number {
  if (low === high) return low + 0;
  const mean = new RunningMean();
  const [least, most] = [nextUp(low), -nextUp(-high)];
  let upToLow = 0;
  let between = 0;
  for (let start = 0; start < lane.length; start += CHUNK) {
    const n = lane.read(start, Math.min(CHUNK, lane.length - start), chunk, 0);
    const { below, within } = sift(chunk, n, least, most, chunk);
    mean.add(within, chunk, 0);
    between += within;
    upToLow += below;
  }
  // The rest of the positions hold copies of the two ends.
  mean.addCopies(upToLow - first, low);
  mean.addCopies(last + 1 - upToLow - between, high);
  return mean.take();
}

/** The ranking; `undefined` for a lane with a NaN; or `'missed'` where the lane has to be copied after all. */
export function rankByBrackets(lane: Lane, ranksOf: RanksOf): Ranking | undefined | 'missed' {
  const brackets = bracketsFor(lane, ranksOf);
  if (brackets.length === 0) return 'missed';
  const chunk = new Float64Array(CHUNK);
  let n = 0;
  for (let start = 0; start < lane.length; start += CHUNK) {
    const count = lane.read(start, Math.min(CHUNK, lane.length - start), chunk, 0);
    for (const bracket of brackets) if (!bracket.take(chunk, count)) return undefined;
    n += count;
  }
  const ranks = ranksOf(n);
  const bracketOf = (rank: number): Bracket | undefined =>
    brackets.find((bracket) => bracket.holds(rank));
  if (!ranks.every(bracketOf)) return 'missed';
  for (const bracket of brackets) bracket.select(ranks);
  const at = (rank: number): number => (bracketOf(rank) as Bracket).at(rank);
  return {
    n,
    at,
    mean: (first, last) => meanBetween(lane, chunk, first, last, at(first), at(last)),
  };
}

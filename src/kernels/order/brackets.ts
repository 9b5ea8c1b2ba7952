/**
 * Ranks a long lane without copying it, after Floyd and Rivest. A sample brackets each rank between
 * two values; one pass counts what lies below each bracket and keeps what lies within; selection
 * then works on those few.
 */
import type { Lane } from '../lanes/lane.js';
import { CHUNK, type Ranking, type RanksOf, RunningMean } from './ranks.js';
import { randomBelow, select } from './select.js';
import type { Selector } from './selector.js';
import { plainSieve, type Sieve, simdSieve } from './sieve.js';

/** With more brackets than this, one partitioning of the whole lane is faster. */
const MOST_BRACKETS = 4;

/** The buffers of the last lane. New ones would cost more in page faults than sifting does. */
const spares: WeakRef<Float64Array>[] = [];

/** Room for `length` values. Only where no accessor can start another reduction is it `shared`. */
function roomFor(length: number, use: number, shared: boolean): Float64Array {
  const spare = shared ? spares[use]?.deref() : undefined;
  if (spare && spare.length >= length) return spare;
  const room = new Float64Array(length);
  if (shared) spares[use] = new WeakRef(room);
  return room;
}

class Bracket {
  /** How many values lie below `low`, and how many from `low` to `high`. */
  below = 0;
  within = 0;
  /** How many of those are in `#kept`. The others are copies of `low` or of `high`. */
  #size = 0;
  #kept: Float64Array;
  /** How many copies of `low` are only counted, and how many kept values are known to be no copies. */
  #lows = 0;
  #untied = 0;

  constructor(
    readonly low: number,
    readonly high: number,
    room: Float64Array,
  ) {
    this.#kept = room;
  }

  /** Takes in the `n` values in the sieve. Returns false at a NaN. */
  take(sieve: Sieve, n: number): boolean {
    const count = sieve.sift(n, this.low, this.high);
    if (this.low < this.high) {
      if (this.#size + count > this.#kept.length) this.#makeRoom(count);
      this.#kept.set(sieve.kept.subarray(0, count), this.#size);
      this.#size += count;
    }
    this.below += sieve.below;
    this.within += count;
    return !sieve.keptNaN(count);
  }

  /** The sample bounds how many values lie between the ends, but not how many tie with them. */
  #makeRoom(count: number): void {
    const { low, high } = this;
    const kept = this.#kept;
    let size = this.#untied;
    let lows = 0;
    for (let i = size, end = this.#size; i < end; i++) {
      const value = kept[i];
      kept[size] = value;
      lows += Number(value === low);
      size += Number(value > low) & Number(value < high);
    }
    this.#lows += lows;
    this.#size = this.#untied = size;
    if (size + count <= kept.length) return;
    this.#kept = new Float64Array(2 * (size + count));
    this.#kept.set(kept.subarray(0, size));
  }

  holds(rank: number): boolean {
    return rank >= this.below && rank < this.below + this.within;
  }

  /** Puts those of the lane's `ranks` that are among the kept values in their places. */
  select(ranks: readonly number[], selector?: Selector): void {
    const places = ranks.map((rank) => rank - this.below - this.#lows);
    const own = places.filter((place) => place >= 0 && place < this.#size);
    select(this.#kept, this.#size, own, selector);
  }

  at(rank: number): number {
    const place = rank - this.below - this.#lows;
    return place < 0 ? this.low : place < this.#size ? this.#kept[place] : this.high;
  }
}

/** Brackets for the ranks, or none where they would be too many or the sample holds a NaN. */
function bracketsFor(
  lane: Lane,
  ranksOf: RanksOf,
  selector?: Selector,
  floats?: Float64Array,
): Bracket[] {
  const size = Math.ceil(lane.length ** (2 / 3) / 2);
  const spacing = lane.length / size;
  const stratum = Math.floor(spacing);
  const sample = roomFor(size, MOST_BRACKETS, Boolean(selector));
  let n = 0;
  // The positions come first, so that many reads from memory can be under way at once.
  for (let i = 0; i < size; i++) sample[i] = Math.floor(i * spacing) + randomBelow(stratum);
  for (let i = 0; i < size; i++) {
    if (floats) sample[n++] = floats[sample[i]];
    else n += lane.read(sample[i], 1, sample, n);
  }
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
    selector,
  );
  return Array.from({ length: edges.length / 2 }, (_, i) => {
    const [low, high] = edges.slice(2 * i);
    return new Bracket(
      low < 0 ? -Infinity : sample[low],
      high < n ? sample[high] : Infinity,
      roomFor(Math.ceil(1.25 * (high - low) * stratum), i, Boolean(selector)),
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
  sieve: Sieve,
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
    const n = sieve.load(start);
    between += sieve.addWithin(n, least, most, mean);
    upToLow += sieve.below;
  }
  // The rest of the positions hold copies of the two ends.
  mean.addCopies(upToLow - first, low);
  mean.addCopies(last + 1 - upToLow - between, high);
  return mean.take();
}

/** The ranking; `undefined` for a lane with a NaN; or `'missed'` where the lane has to be copied after all. */
export function rankByBrackets(
  lane: Lane,
  ranksOf: RanksOf,
  selector?: Selector,
  floats?: Float64Array,
): Ranking | undefined | 'missed' {
  const brackets = bracketsFor(lane, ranksOf, selector, floats);
  if (brackets.length === 0) return 'missed';
  const sieve = (selector && simdSieve(lane, floats)) || plainSieve(lane);
  let n = 0;
  for (let start = 0; start < lane.length; start += CHUNK) {
    const count = sieve.load(start);
    for (const bracket of brackets) if (!bracket.take(sieve, count)) return undefined;
    n += count;
  }
  const ranks = ranksOf(n);
  const bracketOf = (rank: number): Bracket | undefined =>
    brackets.find((bracket) => bracket.holds(rank));
  if (!ranks.every(bracketOf)) return 'missed';
  for (const bracket of brackets) bracket.select(ranks, selector);
  const at = (rank: number): number => (bracketOf(rank) as Bracket).at(rank);
  return {
    n,
    at,
    mean: (first, last) => meanBetween(lane, sieve, first, last, at(first), at(last)),
  };
}

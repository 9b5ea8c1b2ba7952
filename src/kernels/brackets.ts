/**
 * Ranks a long lane without copying it, after Floyd and Rivest. A sample brackets each rank between
 * two values; one pass counts what lies below each bracket and keeps what lies within; selection
 * then works on those few.
 */
import type { Lane } from './lane.js';
import { CHUNK, type Ranking, type RanksOf, RunningMean } from './ranks.js';
import { randomBelow, select } from './select.js';

/** With more brackets than this, one partitioning of the whole lane is faster. */
const MOST_BRACKETS = 4;

class Bracket {
  /** How many values lie below `low`, and how many from `low` to `high`. */
  below = 0;
  within = 0;
  /** The values within, unless they are all alike. */
  kept: Float64Array;

  constructor(
    readonly low: number,
    readonly high: number,
    expected: number,
  ) {
    this.kept = new Float64Array(low === high ? CHUNK : Math.ceil(1.25 * expected) + CHUNK);
  }

  /** Takes in `n` values. Returns false at a NaN. */
  sift(n: number, values: Float64Array): boolean {
    const { low, high } = this;
    const start = low === high ? 0 : this.within;
    if (start + n > this.kept.length) {
      const more = new Float64Array(2 * this.kept.length);
      more.set(this.kept);
      this.kept = more;
    }
    const { kept } = this;
    let below = 0;
    let end = start;
    for (let i = 0; i < n; i++) {
      const value = values[i];
      if (Number.isNaN(value)) return false;
      const isBelow = +(value < low);
      kept[end] = value;
      below += isBelow;
      end += +(value <= high) - isBelow;
    }
    this.below += below;
    this.within += end - start;
    return true;
  }

  holds(rank: number): boolean {
    return rank >= this.below && rank < this.below + this.within;
  }

  at(rank: number): number {
    return this.low === this.high ? this.low : this.kept[rank - this.below];
  }
}

/** Brackets for the ranks, or none where they would be too many or the sample holds a NaN. */
function bracketsFor(lane: Lane, ranksOf: RanksOf): Bracket[] {
  const size = Math.ceil(lane.length ** (2 / 3) / 2);
  const stratum = Math.floor(lane.length / size);
  const sample = new Float64Array(size);
  let n = 0;
  for (let i = 0; i < size; i++) {
    n += lane.read(Math.floor((i * lane.length) / size) + randomBelow(stratum), 1, sample, n);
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
    0,
    n,
    edges.filter((edge) => edge >= 0 && edge < n),
  );
  return Array.from({ length: edges.length / 2 }, (_, i) => {
    const [low, high] = edges.slice(2 * i);
    return new Bracket(
      low < 0 ? -Infinity : sample[low],
      high < n ? sample[high] : Infinity,
      (high - low) * stratum,
    );
  });
}

/** The mean of the sorted positions `first` to `last`, which hold the values `low` and `high`. */
function meanBetween(lane: Lane, first: number, last: number, low: number, high: number): number {
  if (low === high) return low + 0;
  const mean = new RunningMean();
  const chunk = new Float64Array(CHUNK);
  let upToLow = 0;
  let between = 0;
  for (let start = 0; start < lane.length; start += CHUNK) {
    const n = lane.read(start, Math.min(CHUNK, lane.length - start), chunk, 0);
    let end = 0;
    for (let i = 0; i < n; i++) {
      const value = chunk[i];
      const isLow = +(value <= low);
      chunk[end] = value;
      upToLow += isLow;
      end += +(value < high) - isLow;
    }
    mean.add(end, chunk, 0);
    between += end;
  }
  // The rest of the positions hold copies of the two ends.
  const ends = Float64Array.of(low, high);
  mean.add(upToLow - first, ends, 0, 0);
  mean.add(last + 1 - upToLow - between, ends, 1, 0);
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
    for (const bracket of brackets) if (!bracket.sift(count, chunk)) return undefined;
    n += count;
  }
  const ranks = ranksOf(n);
  const bracketOf = (rank: number): Bracket | undefined =>
    brackets.find((bracket) => bracket.holds(rank));
  if (!ranks.every(bracketOf)) return 'missed';
  for (const bracket of brackets) {
    const own = ranks.filter((rank) => bracket.holds(rank)).map((rank) => rank - bracket.below);
    if (bracket.low < bracket.high) select(bracket.kept, 0, bracket.within, own);
  }
  const at = (rank: number): number => (bracketOf(rank) as Bracket).at(rank);
  return { n, at, mean: (first, last) => meanBetween(lane, first, last, at(first), at(last)) };
}

/**
 * Ranks a long lane without copying it, after Floyd and Rivest. A sample brackets each rank between
 * two values; one pass counts what lies below each bracket and keeps what lies within; selection
 * then works on those few.
 */
import type { Lane } from '../lanes/lane.js';
import { RunningMean } from './mean.js';
import { forEachRun, RUN } from './runs.js';
import { scattered, select } from './select.js';
import type { Ranking, RanksOf } from './statistics.js';

/** With more brackets than this, selecting from a copy is faster. */
const MOST_BRACKETS = 4;

/** The values of a run that lie within a bracket. */
const within = /* @__PURE__ */ new Float64Array(RUN);

/** The values from `low` to `high`. A sample does not bound the ties with those two, so they are only counted. */
class Bracket {
  below = 0;
  upToLow = 0;
  upToHigh = 0;
  /** Those strictly between the two ends, or NaN, and their number. */
  readonly kept: Float64Array;
  size = 0;

  constructor(
    readonly low: number,
    readonly high: number,
    expected: number,
  ) {
    this.kept = new Float64Array(expected + RUN);
  }

  /** Once `kept` is full, `size` still counts what it should have held. */
  add(run: Float64Array, n: number): void {
    const { low, high } = this;
    let below = 0;
    let count = 0;
    for (let i = 0; i < n; i++) {
      const value = run[i];
      within[count] = value;
      below += Number(value < low);
      count += 1 - Number(value < low) - Number(value > high);
    }
    this.below += below;
    this.upToLow += below;
    this.upToHigh += below + count;
    for (let i = 0; i < count; i++) {
      if (within[i] === low) this.upToLow++;
      else if (within[i] !== high) this.kept[this.size++] = within[i];
    }
  }
}

/** Brackets for the ranks, or none where they would be too many or the sample is too small. */
function bracketsFor(lane: Lane, ranksOf: RanksOf): Bracket[] {
  const spacing = Math.floor(2 * Math.cbrt(lane.length));
  const sample = new Float64Array(Math.floor(lane.length / spacing));
  let n = 0;
  for (let i = 0; i < sample.length; i++)
    n += lane.read(i * spacing + Math.floor(scattered(i) * spacing), 1, sample, n);
  const sorted = sample.subarray(0, n).sort();
  // A rank's place in the sample has a standard deviation of at most half the root of n.
  const margin = Math.ceil(1.75 * Math.sqrt(n));
  // The first and the last place of each bracket. Those that overlap are joined.
  const spans: [number, number][] = [];
  for (const rank of n < 64 ? [] : ranksOf(n * spacing)) {
    const place = Math.round(rank / spacing);
    const previous = spans.at(-1);
    if (previous && place - margin <= previous[1]) previous[1] = place + margin;
    else spans.push([place - margin, place + margin]);
  }
  if (spans.length > MOST_BRACKETS) return [];
  return spans.map(
    ([first, last]) =>
      new Bracket(
        sorted[first] ?? -Infinity,
        sorted[last] ?? Infinity,
        2 * (last - first) * spacing,
      ),
  );
}

/** The ranking; `undefined` for a lane with a NaN; or `'missed'` where the lane has to be copied after all. */
export function rankByBrackets(
  lane: Lane,
  ranksOf: RanksOf,
): Ranking<number> | undefined | 'missed' {
  const brackets = bracketsFor(lane, ranksOf);
  if (brackets.length === 0) return 'missed';
  const run = new Float64Array(RUN);
  let n = 0;
  forEachRun(lane, run, (count) => {
    n += count;
    for (const bracket of brackets) bracket.add(run, count);
  });

  const ranks = ranksOf(n);
  const found = new Map<number, number>();
  for (const { low, high, below, upToLow, upToHigh, kept, size } of brackets) {
    if (kept.subarray(0, size).includes(NaN)) return undefined;
    if (size > kept.length) return 'missed';
    const own = ranks.filter((rank) => rank >= below && rank < upToHigh);
    const places = own.map((rank) => rank - upToLow);
    const keptPlaces = places.filter((place) => place >= 0 && place < size);
    select(kept, size, keptPlaces);
    for (const place of places)
      found.set(upToLow + place, place < 0 ? low : place < size ? kept[place] : high);
  }
  if (!ranks.every((rank) => found.has(rank))) return 'missed';
  const at = (rank: number): number => found.get(rank) as number;

  /** A second pass adds up what lies strictly between the two values. Copies of those make up the rest. */
  function mean(first: number, last: number): number {
    const bracket = new Bracket(at(first), at(last), 0);
    if (bracket.low === bracket.high) return bracket.low + 0;
    const total = new RunningMean();
    let between = 0;
    forEachRun(lane, run, (count) => {
      bracket.size = 0;
      bracket.add(run, count);
      total.add(bracket.size, bracket.kept, 0);
      between += bracket.size;
    });
    total.addCopies(bracket.upToLow - first, bracket.low);
    total.addCopies(last + 1 - bracket.upToLow - between, bracket.high);
    return total.take();
  }

  return { n, at, mean };
}

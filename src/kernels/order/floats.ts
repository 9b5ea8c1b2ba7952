/** Ranks lanes as float64: where they lie if they are sorted, and else in a copy. */
import { allocate } from '../../core/memory.js';
import { meanFold } from '../folds/sum.js';
import { type Lane, RUN, readRuns } from '../lanes/lane.js';
import { interpolate } from './quantile.js';
import { scattered, select } from './select.js';
import type { Ranker, Ranking, RanksOf } from './statistics.js';

export function hasNaN(values: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) return true;
  return false;
}

/** Of a lane of this length, only the values near the ranks are copied. */
const LONG_LANE = 8192;

/** Two values between which the ranks very likely lie, from a sample, after Floyd and Rivest. */
function bracketOf(lane: Lane, ranksOf: RanksOf): [low: number, high: number] {
  const spacing = Math.floor(2 * Math.cbrt(lane.length));
  const sample = new Float64Array(Math.floor(lane.length / spacing));
  let n = 0;
  for (let i = 0; i < sample.length; i++)
    n += lane.read(Math.floor((i + scattered(i)) * spacing), 1, sample, n);
  const sorted = sample.subarray(0, n).sort();
  const ranks = n > 0 ? ranksOf(n * spacing) : [];
  // A rank's place in the sample has a standard deviation of at most half the root of n.
  const beyond = (rank: number, side: number): number =>
    sorted[Math.round(rank / spacing + side * 2 * Math.sqrt(n))] ?? side * Infinity;
  return [beyond(ranks[0], -1), beyond(ranks[ranks.length - 1], 1)];
}

export function floatRanker(caller: string, sorted: boolean): Ranker<number> {
  let data: Float64Array = new Float64Array(0);
  const [total, part] = [0, 1].map(() => meanFold.fields.map(() => new Float64Array(1)));

  /** Reads only the positions asked for, and the last, where a NaN would have been sorted to. */
  function rankInPlace(lane: Lane): Ranking<number> | undefined {
    const at = (rank: number): number => Number(lane.at(rank));
    function mean(first: number, last: number): number {
      const run = new Float64Array(Math.min(RUN, lane.length));
      for (const column of total) column[0] = 0;
      for (let start = first; start <= last; start += RUN) {
        const n = lane.read(start, Math.min(RUN, last + 1 - start), run, 0);
        meanFold.block({ n, data: run, stride: 1, offset: 0 }, part, 0);
        meanFold.merge(total, part, 0);
      }
      return meanFold.finish(total, 0);
    }
    const n = lane.length;
    return n === 0 || Number.isNaN(at(n - 1)) ? undefined : { n, at, mean };
  }

  /** The copy holds `size` values, from the rank `below` on. */
  let [size, below] = [0, 0];

  /** Copies what lies from `low` to `high`, and any NaN, and gives how many values there are in all. */
  function copyBetween(lane: Lane, [low, high]: number[]): number {
    const run = new Float64Array(RUN);
    let n = 0;
    size = below = 0;
    readRuns(lane, run, [], (count) => {
      const held = data;
      if (held.length < size + count)
        data = allocate(caller, 'float64', Math.min(2 * (size + RUN), lane.length));
      if (held !== data) data.set(held);
      for (let i = 0; i < count; i++) {
        data[size] = run[i];
        below += Number(run[i] < low);
        size += 1 - Number(run[i] < low) - Number(run[i] > high);
      }
      n += count;
    });
    return n;
  }

  const at = (rank: number): number => data[rank - below];
  function mean(first: number, last: number): number {
    meanFold.block({ n: last + 1 - first, data, stride: 1, offset: first - below }, total, 0);
    return meanFold.finish(total, 0);
  }
  function rank(lane: Lane, ranksOf: RanksOf): Ranking<number> | undefined {
    if (sorted && !lane.filtered) return rankInPlace(lane);
    let n = lane.length < LONG_LANE ? 0 : copyBetween(lane, bracketOf(lane, ranksOf));
    if (n === 0 || ranksOf(n).some((rank) => rank < below || rank >= below + size)) {
      if (data.length < lane.length) data = allocate(caller, 'float64', lane.length);
      [n, below] = [lane.read(0, lane.length, data, 0), 0];
      size = n;
    }
    if (n === 0 || hasNaN(data, size)) return undefined;
    if (!sorted)
      select(data, size, below > 0 ? ranksOf(n).map((rank) => rank - below) : ranksOf(n));
    return { n, at, mean };
  }
  return {
    rank,
    between: (a, b, fraction) =>
      a > b ? interpolate(b, a, 1 - fraction) : interpolate(a, b, fraction),
    resultOf: (value) => value,
  };
}

/** Ranks lanes as float64: where they lie if they are sorted, by brackets if they are long, and else in a copy. */
import { allocate } from '../../core/memory.js';
import type { Lane } from '../lanes/lane.js';
import { rankByBrackets } from './brackets.js';
import { RunningMean } from './mean.js';
import { interpolate } from './quantile.js';
import { forEachRun, RUN } from './runs.js';
import { select } from './select.js';
import type { Ranker, Ranking, RanksOf } from './statistics.js';

/** A lane of this length is not copied, unless its brackets fail. */
const LONG_LANE = 8192;

export function hasNaN(values: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) return true;
  return false;
}

/** Reads only the positions asked for, and the last, where a NaN would have been sorted to. */
function rankInPlace(lane: Lane): Ranking<number> | undefined {
  const at = (rank: number): number => Number(lane.at(rank));
  function mean(first: number, last: number): number {
    const total = new RunningMean();
    const run = new Float64Array(Math.min(RUN, lane.length));
    forEachRun(lane, run, (n) => total.add(n, run, 0), first, last + 1);
    return total.take();
  }
  const n = lane.length;
  return n === 0 || Number.isNaN(at(n - 1)) ? undefined : { n, at, mean };
}

export function floatRanker(caller: string, sorted: boolean): Ranker<number> {
  let values: Float64Array = new Float64Array(0);
  let total: RunningMean | undefined;
  const at = (rank: number): number => values[rank];

  function mean(first: number, last: number): number {
    total ??= new RunningMean();
    total.add(last + 1 - first, values, first);
    return total.take();
  }

  function rank(lane: Lane, ranksOf: RanksOf): Ranking<number> | undefined {
    if (sorted && !lane.filtered) return rankInPlace(lane);
    const ranking = lane.length >= LONG_LANE ? rankByBrackets(lane, ranksOf) : 'missed';
    if (ranking !== 'missed') return ranking;
    if (values.length < lane.length) values = allocate(caller, 'float64', lane.length);
    const n = lane.read(0, lane.length, values, 0);
    if (n === 0 || hasNaN(values, n)) return undefined;
    if (!sorted) select(values, n, ranksOf(n));
    return { n, at, mean };
  }

  return {
    rank,
    between: (a, b, fraction) =>
      a > b ? interpolate(b, a, 1 - fraction) : interpolate(a, b, fraction),
    resultOf: (value) => value,
  };
}

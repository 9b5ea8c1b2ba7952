/** Ranks lanes as float64: where they lie if they are sorted, and else in a copy. */
import { allocate } from '../../core/memory.js';
import { meanFold } from '../folds/sum.js';
import { type Lane, RUN } from '../lanes/lane.js';
import { interpolate } from './quantile.js';
import { select } from './select.js';
import type { Ranker, Ranking, RanksOf } from './statistics.js';

export function hasNaN(values: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) return true;
  return false;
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

  const at = (rank: number): number => data[rank];
  function mean(first: number, last: number): number {
    meanFold.block({ n: last + 1 - first, data, stride: 1, offset: first }, total, 0);
    return meanFold.finish(total, 0);
  }
  function rank(lane: Lane, ranksOf: RanksOf): Ranking<number> | undefined {
    if (sorted && !lane.filtered) return rankInPlace(lane);
    if (data.length < lane.length) data = allocate(caller, 'float64', lane.length);
    const n = lane.read(0, lane.length, data, 0);
    if (n === 0 || hasNaN(data, n)) return undefined;
    if (!sorted) select(data, n, ranksOf(n));
    return { n, at, mean };
  }
  return {
    rank,
    between: (a, b, fraction) =>
      a > b ? interpolate(b, a, 1 - fraction) : interpolate(a, b, fraction),
    resultOf: (value) => value,
  };
}

/** The order statistics, each as the ranks that it needs and a formula on them. */
import type { Lane } from '../lanes/lane.js';
import { positionOf, type QuantileMethod, ranksAround, valueAt } from './quantile.js';
import type { Rank } from './ranks.js';

/** Makes a function for the quantiles of one lane after another. It reuses the array that it returns. */
export function quantilesBy(
  rank: Rank,
  method: QuantileMethod,
): (lane: Lane, ps: readonly number[]) => readonly number[] {
  // Most lanes have the length and the `ps` of the one before, and so its positions.
  let ps: readonly number[] = [];
  let length = 0;
  let positions: number[] = [];
  let ranks: number[] = [];
  let results: number[] = [];
  const ranksOf = (n: number): number[] => {
    if (n === length) return ranks;
    length = n;
    positions = ps.map((p) => positionOf(method, n, p));
    ranks = ranksAround(positions);
    return ranks;
  };
  return (lane, wanted) => {
    if (wanted !== ps && wanted.some((p, i) => p !== ps[i])) {
      ps = wanted;
      length = 0;
      results = ps.map(() => NaN);
    }
    const ranking = rank(lane, ranksOf);
    if (ranking) ranksOf(ranking.n);
    for (let i = 0; i < ps.length; i++) results[i] = ranking ? valueAt(ranking, positions[i]) : NaN;
    return results;
  };
}

/**
 * How many of `n` values are dropped from each end, with a fraction where it `blends`. `discard` is a
 * share up to 0.5 or a count. Dropping stops at the middle one or two: the median.
 */
export function droppedAmong(n: number, discard: number, blends: boolean): number {
  const dropped = discard < 1 ? n * discard : discard;
  return Math.min(blends ? dropped : Math.floor(dropped), Math.floor((n - 1) / 2));
}

export function trimmedMeanOf(rank: Rank, lane: Lane, discard: number, blends: boolean): number {
  const droppedOf = (n: number): number => droppedAmong(n, discard, blends);
  const ranking = rank(lane, (n) => ranksAround([droppedOf(n), n - 1 - droppedOf(n)]));
  if (!ranking) return NaN;
  const dropped = droppedOf(ranking.n);
  const fewer = Math.floor(dropped);
  const wide = ranking.mean(fewer, ranking.n - 1 - fewer);
  if (dropped === fewer) return wide;
  const narrow = ranking.mean(fewer + 1, ranking.n - 2 - fewer);
  return wide === narrow ? wide : wide * (fewer + 1 - dropped) + narrow * (dropped - fewer);
}

/** The first and the last rank of the upper midmean, where there is one. */
export function upperMiddleOf(n: number): number[] {
  return n < 6 ? [] : [Math.ceil((5 * n) / 8), Math.floor((7 * n) / 8) - 1];
}

export function upperMidmeanOf(rank: Rank, lane: Lane): number {
  const ranking = rank(lane, upperMiddleOf);
  if (!ranking || ranking.n < 6) return NaN;
  const [first, last] = upperMiddleOf(ranking.n);
  return ranking.mean(first, last);
}

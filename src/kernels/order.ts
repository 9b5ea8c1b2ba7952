/** The order statistics, each as the ranks that it needs and a formula on them. */
import type { Lane } from './lane.js';
import { positionOf, type QuantileMethod, ranksAround, valueAt } from './quantile.js';
import type { Ranking, RanksOf } from './ranks.js';

export type Rank = (lane: Lane, ranksOf: RanksOf) => Ranking | undefined;

export function quantilesOf(
  rank: Rank,
  lane: Lane,
  ps: readonly number[],
  method: QuantileMethod,
): number[] {
  const ranking = rank(lane, (n) => ranksAround(ps.map((p) => positionOf(method, n, p))));
  return ps.map((p) => (ranking ? valueAt(ranking, positionOf(method, ranking.n, p)) : NaN));
}

/** `discard` is a fraction up to 0.5 or a count. Dropping stops at the middle one or two: the median. */
export function trimmedMeanOf(rank: Rank, lane: Lane, discard: number, blends: boolean): number {
  const droppedOf = (n: number): number => {
    const dropped = discard < 1 ? n * discard : discard;
    return Math.min(blends ? dropped : Math.floor(dropped), Math.floor((n - 1) / 2));
  };
  const ranking = rank(lane, (n) => ranksAround([droppedOf(n), n - 1 - droppedOf(n)]));
  if (!ranking) return NaN;
  const dropped = droppedOf(ranking.n);
  const fewer = Math.floor(dropped);
  const wide = ranking.mean(fewer, ranking.n - 1 - fewer);
  if (dropped === fewer) return wide;
  const narrow = ranking.mean(fewer + 1, ranking.n - 2 - fewer);
  return wide === narrow ? wide : wide * (fewer + 1 - dropped) + narrow * (dropped - fewer);
}

export function upperMidmeanOf(rank: Rank, lane: Lane): number {
  const ranksOf = (n: number): number[] =>
    n < 6 ? [] : [Math.ceil((5 * n) / 8), Math.floor((7 * n) / 8) - 1];
  const ranking = rank(lane, ranksOf);
  if (!ranking || ranking.n < 6) return NaN;
  const [first, last] = ranksOf(ranking.n);
  return ranking.mean(first, last);
}

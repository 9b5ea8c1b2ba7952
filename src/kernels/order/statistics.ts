/** The order statistics, each as the sorted positions that it needs and a formula on their values. */
import type { Lane } from '../lanes/lane.js';
import { positionOf, type QuantileMethod } from './quantile.js';

/** The ascending ranks that are needed among `n` values. */
export type RanksOf = (n: number) => readonly number[];

/** A lane whose values at the ranks asked for are known. */
export interface Ranking<Value> {
  /** How many values take part; at least one. */
  readonly n: number;
  at(rank: number): Value;
  /** The mean of the values from one of those ranks to another, both included. */
  mean(first: number, last: number): Value;
}

/** Ranks one lane after another, and computes with its kind of value: floats, or exact fractions. */
export interface Ranker<Value> {
  /** `undefined` for a lane that is empty or holds a NaN. */
  rank(lane: Lane, ranksOf: RanksOf): Ranking<Value> | undefined;
  /** The value a `fraction` of the way from `a` to `b`. */
  between(a: Value, b: Value, fraction: number): Value;
  resultOf(value: Value): number | bigint;
}

/** In the order of `Statistic` in fast/order/statistics.h. `blendedMean` is `trimmedMean` with `interpolate`. */
export const STATISTICS = [
  'quantiles',
  'midsummary',
  'trimmedMean',
  'blendedMean',
  'upperMidmean',
] as const;

export type Statistic = (typeof STATISTICS)[number];

/** The results of a lane, given its parameters: a `p` for each result, or a `discard`. */
export type OrderKernel = (lane: Lane, parameters: readonly number[]) => (number | bigint)[];

/**
 * The position of each quantile; or the first and the last rank of a mean, and for a blend the last rank
 * of the narrower one, when the fraction of the first is its share. None where the result is NaN.
 */
function positionsOf(
  statistic: Statistic,
  method: QuantileMethod,
  parameters: readonly number[],
  n: number,
): number[] {
  const parameter = parameters[0];
  if (statistic === 'quantiles') return parameters.map((p) => positionOf(method, n, p));
  if (statistic === 'midsummary')
    return [positionOf(method, n, parameter), positionOf(method, n, 1 - parameter)];
  if (statistic === 'upperMidmean')
    return n < 6 ? [] : [Math.ceil((5 * n) / 8), Math.floor((7 * n) / 8) - 1];
  // Dropping stops at the middle one or two: the median.
  const dropped = Math.min(parameter < 1 ? n * parameter : parameter, Math.floor((n - 1) / 2));
  const fewer = Math.floor(dropped);
  if (statistic === 'trimmedMean' || dropped === fewer) return [fewer, n - 1 - fewer];
  return [dropped, n - 1 - fewer, n - 2 - fewer];
}

/** The ascending ranks on either side of the positions. */
function ranksAround(positions: readonly number[]): number[] {
  const ranks: number[] = [];
  for (const position of positions) ranks.push(Math.floor(position), Math.ceil(position));
  const ascend = ranks.every((rank, i) => i === 0 || ranks[i - 1] <= rank);
  return ascend ? ranks : ranks.sort((a, b) => a - b);
}

export function orderKernel<Value>(
  { rank, between, resultOf }: Ranker<Value>,
  statistic: Statistic,
  method: QuantileMethod,
): OrderKernel {
  function valuesOf({ at, mean }: Ranking<Value>, positions: readonly number[]): Value[] {
    const quantileAt = (position: number): Value => {
      const low = at(Math.floor(position));
      const fraction = position - Math.floor(position);
      return between(low, fraction > 0 ? at(Math.ceil(position)) : low, fraction);
    };
    if (statistic === 'quantiles') return positions.map(quantileAt);
    const [first, last, narrowLast] = positions;
    if (statistic === 'midsummary') return [between(quantileAt(first), quantileAt(last), 0.5)];
    const wide = mean(Math.floor(first), last);
    if (narrowLast === undefined) return [wide];
    return [between(wide, mean(Math.ceil(first), narrowLast), first % 1)];
  }

  // Most lanes have the length and the parameters of the one before, and so its positions.
  let parameters: readonly number[] = [];
  let known = { n: 0, parameter: NaN, positions: [0], ranks: [0] };
  function placesAmong(n: number): typeof known {
    if (n !== known.n || parameters[0] !== known.parameter) {
      const positions = positionsOf(statistic, method, parameters, n);
      known = { n, parameter: parameters[0], positions, ranks: ranksAround(positions) };
    }
    return known;
  }
  const ranksOf: RanksOf = (n) => placesAmong(n).ranks;

  return (lane, given) => {
    parameters = given;
    const ranking = rank(lane, ranksOf);
    const positions = ranking ? placesAmong(ranking.n).positions : [];
    if (!ranking || positions.length === 0) return parameters.map(() => NaN);
    return valuesOf(ranking, positions).map(resultOf);
  };
}

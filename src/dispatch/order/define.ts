/** The factories of order statistics. */
import { checkBoolean } from '../../core/checks.js';
import { isBig } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import type { Lane, Reducer } from '../../kernels/lanes/lane.js';
import {
  type Bigints,
  bigintSorter,
  exactQuantile,
  exactWeightedQuantiles,
  truncatedMean,
} from '../../kernels/order/exact.js';
import { halfway, positionOf, type QuantileMethod } from '../../kernels/order/quantile.js';
import { ranker } from '../../kernels/order/ranking.js';
import type { Rank } from '../../kernels/order/ranks.js';
import { selectorOf } from '../../kernels/order/selector.js';
import { quantilesBy } from '../../kernels/order/statistics.js';
import type { SortedLane } from '../../kernels/order/tile.js';
import { weightedQuantiles } from '../../kernels/order/weighted.js';
import { defineReduction } from '../reduce/define.js';
import type { Context, Definition, Method } from '../reduce/definition.js';
import { byTiles, type OrderFree } from './method.js';

/** An order statistic of a lane and its argument, for one call. */
export interface Statistic<Argument = number> {
  /** Makes the function for lanes that `rank` ranks. */
  byRanks<L>(rank: Rank<L>): (lane: L, argument: Argument) => unknown;
  /** The same for ascending 64-bit integers, exactly and then truncated. */
  exact(sorted: Bigints, argument: Argument): unknown;
  /** Where the call has weights, this alone is used. */
  readonly weighted?: ((lane: Lane, argument: Argument) => unknown) | undefined;
  readonly positionsOf?: OrderFree['positionsOf'];
}

type More = Omit<Definition, 'name' | 'output'>;

/** A shorter lane does not repay the way into WebAssembly. */
const LEAST_FOR_SIMD = 8;

const rankSorted: Rank<SortedLane> = (lane) => (lane.n === 0 || lane.hasNaN ? undefined : lane);

function isExact({ dtype, resultDtype }: Context): boolean {
  return isBig(dtype) && isBig(resultDtype);
}

function methodOf<Argument>(
  name: string,
  statistic: Statistic<Argument>,
  context: Context,
): Method {
  const { dtype, laneLength, options } = context;
  const { byRanks, exact, weighted, positionsOf } = statistic;
  const sorted = options.sorted as boolean;
  const reducerOf = (reduce: (lane: Lane, argument: Argument) => unknown): Reducer => ({
    reduce: (lane, args) => reduce(lane, args[0] as Argument),
  });
  if (weighted) return reducerOf(weighted);
  if (isExact(context)) {
    const sort = bigintSorter(name, dtype, sorted);
    return reducerOf((lane, argument) => exact(sort(lane), argument));
  }
  // An accessor could start another reduction, in the middle of the SIMD kernels' scratch.
  const isPlain = options.accessor || sorted || laneLength < LEAST_FOR_SIMD;
  const selector = isPlain ? undefined : selectorOf();
  const { reduce } = reducerOf(byRanks(ranker(name, sorted, selector)));
  if (sorted) return { reduce };
  const ofSorted = byRanks(rankSorted);
  return byTiles({
    reduce,
    simd: selector !== undefined,
    positionsOf,
    ofSorted: (lane, args) => ofSorted(lane, args[0] as Argument),
  });
}

export function defineOrder<Signature, Argument = number>(
  name: string,
  statisticOf: (context: Context) => Statistic<Argument>,
  more?: More,
): Signature {
  return defineReduction({
    name,
    output: 'float',
    numeric: true,
    ...more,
    options: { ...more?.options, sorted: checkBoolean },
    defaults: { ...more?.defaults, sorted: false },
    builtIn: (context) => methodOf(name, statisticOf(context), context),
  });
}

/** Whether a weighted quantile that falls between two values is their mean. With no method, it is. */
function averagesBy(caller: string, method: unknown = 'averaged_inverted_cdf'): boolean {
  if (method === 'inverted_cdf' || method === 'averaged_inverted_cdf')
    return method !== 'inverted_cdf';
  const takes = "'inverted_cdf' or 'averaged_inverted_cdf' where there are weights";
  throw wrongValue(caller, 'method', takes, method);
}

/**
 * `psOf` gives the probabilities for the argument. The results are their quantiles where the reduction
 * has `several`, and else the one quantile, or the mean of the two.
 */
export function defineQuantiles<Signature, Argument>(
  name: string,
  psOf: (argument: Argument) => number[],
  more: More,
): Signature {
  const combine = (values: readonly number[]): unknown =>
    more.several ? values : values.length > 1 ? halfway(values[0], values[1]) : values[0];
  const combineExactly = (values: readonly (bigint | undefined)[]): unknown =>
    more.several ? values.map((value) => truncatedMean([value])) : truncatedMean(values);

  function weightedOf(context: Context): Statistic<Argument>['weighted'] {
    const averages = averagesBy(name, context.options.method);
    if (isExact(context)) {
      const quantilesOf = exactWeightedQuantiles(name, context.dtype, averages);
      return (lane, argument) => combineExactly(quantilesOf(lane, psOf(argument)));
    }
    const quantilesOf = weightedQuantiles(name, averages);
    return (lane, argument) => combine(quantilesOf(lane, psOf(argument)));
  }

  function statisticOf(context: Context): Statistic<Argument> {
    const { args, options } = context;
    const method = (options.method ?? 'linear') as QuantileMethod;
    const ps = args.every(({ uniform }) => uniform) && psOf(args[0]?.(0) as Argument);
    const arePlain = ps && (more.several || ps.length === 1);
    return {
      byRanks(rank) {
        const quantilesOf = quantilesBy(rank, method);
        return (lane, argument) => combine(quantilesOf(lane, ps || psOf(argument)));
      },
      exact: (sorted, argument) =>
        combineExactly(psOf(argument).map((p) => exactQuantile(sorted, method, p))),
      weighted: options.weights === undefined ? undefined : weightedOf(context),
      positionsOf: arePlain ? (n) => ps.map((p) => positionOf(method, n, p)) : undefined,
    };
  }

  return defineOrder(name, statisticOf, more);
}

/** The factories of order statistics. */
import { checkBoolean } from '../../core/checks.js';
import { isBig } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { lengthOf } from '../../core/shape.js';
import type { FastStatistic, LaneJob } from '../../kernels/engine/order.js';
import type { Lane, Reducer } from '../../kernels/lanes/lane.js';
import {
  type Bigints,
  bigintSorter,
  exactQuantile,
  exactWeightedQuantiles,
  truncatedMean,
} from '../../kernels/order/exact.js';
import { halfway, type QuantileMethod } from '../../kernels/order/quantile.js';
import { ranker } from '../../kernels/order/ranking.js';
import type { Rank } from '../../kernels/order/ranks.js';
import { quantilesBy } from '../../kernels/order/statistics.js';
import { weightedQuantiles } from '../../kernels/order/weighted.js';
import { defineReduction } from '../reduce/define.js';
import type { Call, Context, Definition, Method } from '../reduce/definition.js';
import { orderedTypeOf, withEngine } from './fast.js';

/** An order statistic of a lane and its argument, for one call. */
export interface Statistic<Argument = number> {
  /** Its twin on the compiled engines. */
  readonly fast: FastStatistic;
  /** Makes the function for lanes that `rank` ranks. */
  byRanks(rank: Rank): (lane: Lane, argument: Argument) => unknown;
  /** The same for ascending 64-bit integers, exactly and then truncated. */
  exact(sorted: Bigints, argument: Argument): unknown;
  /** Where the call has weights, this alone is used. */
  readonly weighted?: ((lane: Lane, argument: Argument) => unknown) | undefined;
}

type More = Omit<Definition, 'name' | 'output'>;

function isExact({ dtype, resultDtype }: Context): boolean {
  return isBig(dtype) && isBig(resultDtype);
}

function plainOf<Argument>(
  name: string,
  { byRanks, exact, weighted }: Statistic<Argument>,
  context: Context,
): Reducer {
  const sorted = context.options.sorted as boolean;
  const reducerOf = (reduce: (lane: Lane, argument: Argument) => unknown): Reducer => ({
    reduce: (lane, args) => reduce(lane, args[0] as Argument),
  });
  if (weighted) return reducerOf(weighted);
  if (!isExact(context)) return reducerOf(byRanks(ranker(name, sorted)));
  const sort = bigintSorter(name, context.dtype, sorted);
  return reducerOf((lane, argument) => exact(sort(lane), argument));
}

/** The argument of each lane, or else the one or several that all share. The median's is a half. */
function parametersOf({ caller, args: [argument], keptShape }: Call): number[] | Float64Array {
  if (!argument) return [0.5];
  if (argument.uniform) return [argument(0) as number | number[]].flat();
  const parameters = allocate(caller, 'float64', lengthOf(keptShape));
  for (let lane = 0; lane < parameters.length; lane++) parameters[lane] = argument(lane) as number;
  return parameters;
}

function jobOf(call: Call, statistic: FastStatistic): LaneJob {
  const { options, weights } = call;
  return {
    kind: weights ? 'selectByWeight' : 'selectRanks',
    statistic,
    method: (options.method ?? (weights ? 'averaged_inverted_cdf' : 'linear')) as QuantileMethod,
    parameters: parametersOf(call),
  };
}

function methodOf<Argument>(
  name: string,
  statistic: Statistic<Argument>,
  context: Context,
): Method {
  const { dtype, options } = context;
  const plain = plainOf(name, statistic, context);
  // A lane that is sorted already is read only at a few positions.
  if (options.sorted && !statistic.weighted) return plain;
  const isFloat64 = !isExact(context) && (isBig(dtype) || statistic.weighted);
  const type = isFloat64 ? 'float64' : orderedTypeOf(dtype);
  return withEngine(plain, type, (call) => jobOf(call, statistic.fast));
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
  fast: FastStatistic,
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
    return {
      fast,
      byRanks(rank) {
        const quantilesOf = quantilesBy(rank, method);
        return (lane, argument) => combine(quantilesOf(lane, ps || psOf(argument)));
      },
      exact: (sorted, argument) =>
        combineExactly(psOf(argument).map((p) => exactQuantile(sorted, method, p))),
      weighted: options.weights === undefined ? undefined : weightedOf(context),
    };
  }

  return defineOrder(name, statisticOf, more);
}

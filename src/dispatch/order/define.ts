/** The factory of order statistics. */
import { checkBoolean } from '../../core/checks.js';
import { isBig } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { lengthOf } from '../../core/shape.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import { exactRanker } from '../../kernels/order/exact.js';
import { floatRanker } from '../../kernels/order/floats.js';
import type { QuantileMethod } from '../../kernels/order/quantile.js';
import { orderKernel, type Statistic } from '../../kernels/order/statistics.js';
import { weightedKernel } from '../../kernels/order/weighted.js';
import { defineReduction } from '../reduce/define.js';
import type { Call, Context, Declaration, Method } from '../reduce/definition.js';
import { withEngine } from './fast.js';

/** The parameter of a statistic that takes no argument, which makes a quantile the median. */
const HALF = 0.5;

/** The argument of each lane, or else the one or several that all share. */
function parametersOf({ caller, args: [argument], keptShape }: Call): Float64Array {
  if (!argument) return Float64Array.of(HALF);
  if (argument.uniform) return new Float64Array([argument(0) as number | number[]].flat());
  const parameters = allocate(caller, 'float64', lengthOf(keptShape));
  for (let lane = 0; lane < parameters.length; lane++) parameters[lane] = argument(lane) as number;
  return parameters;
}

/** Whether a weighted quantile that falls between two values is their mean. */
function averagesBy(caller: string, method: QuantileMethod): boolean {
  if (method === 'inverted_cdf' || method === 'averaged_inverted_cdf')
    return method !== 'inverted_cdf';
  const takes = "'inverted_cdf' or 'averaged_inverted_cdf' where there are weights";
  throw wrongValue(caller, 'method', takes, method);
}

function methodOf(name: string, given: Statistic, context: Context): Method {
  const { dtype, resultDtype, options } = context;
  const statistic = options.interpolate ? 'blendedMean' : given;
  const isWeighted = options.weights !== undefined;
  const sorted = options.sorted as boolean;
  const usual = isWeighted ? 'averaged_inverted_cdf' : 'linear';
  const method = (options.method ?? usual) as QuantileMethod;
  const exact = isBig(dtype) && isBig(resultDtype) ? dtype : undefined;
  const kernel = isWeighted
    ? weightedKernel(name, averagesBy(name, method), exact)
    : exact
      ? orderKernel(exactRanker(name, exact, sorted), statistic, method)
      : orderKernel(floatRanker(name, sorted), statistic, method);
  const plain: Reducer = {
    kind: 'reducer',
    reduce: (lane, [argument = HALF]) =>
      Array.isArray(argument) ? kernel(lane, argument) : kernel(lane, [argument as number])[0],
  };
  // A lane that is sorted already is read only at a few positions.
  if (sorted && !isWeighted) return plain;
  return withEngine(plain, (call) => {
    const isPerLane = call.args.some(({ uniform }) => !uniform);
    return { kind: 'selectRanks', statistic, method, isPerLane, parameters: parametersOf(call) };
  });
}

export function defineOrder<Signature>(
  name: string,
  statistic: Statistic,
  more?: Omit<Declaration, 'name' | 'output'>,
): Signature {
  return defineReduction({
    name,
    output: 'float',
    numeric: true,
    ...more,
    options: { ...more?.options, sorted: checkBoolean },
    defaults: { ...more?.defaults, sorted: false },
    builtIn: (context) => methodOf(name, statistic, context),
  });
}

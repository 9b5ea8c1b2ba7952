/** Runs a checked call, or says how it would run. */

import { copyInto, type View } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import type { NDArray } from '../../core/ndarray.js';
import { lengthOf, type Shape } from '../../core/shape.js';
import type { Route } from '../../kernels/engine/engine.js';
import { allocateUncleared } from '../destination.js';
import { lazyOf } from '../elements/evaluate.js';
import { defaultDtype } from '../options.js';
import { produce } from '../result.js';
import { selectionOf } from './call.js';
import type { Call, Method } from './definition.js';
import { foldsIn } from './folds/folding.js';
import { fillByFolds } from './folds/run.js';
import { reducerOfKernel } from './lanes/strided-kernel.js';
import { blankShortLanes, countLanes, withMinCount } from './min-count.js';
import { fillBy, routeOf, slotsOf } from './routines.js';
import { maskOfWeights } from './weights.js';

/** How a call would run. */
export interface Explanation extends Route {
  /** The dtype whose kernel runs. */
  kernel: DType;
  lanes: number;
  laneLength: number;
  /** The shape and dtype of the result. */
  shape: Shape;
  dtype: DType;
}

export function methodOf(call: Call): Method {
  const { custom } = call.definition.pick(call.dtype);
  return custom ? reducerOfKernel(call, custom) : (call.definition.builtIn?.(call) as Method);
}

/** The call once its weights have been looked at: those of 0 are masked, and a bad one is refused. */
export function weighed(call: Call): Call {
  const { caller, x, weights } = call;
  const mask = weights && maskOfWeights(caller, x.shape, weights, selectionOf(call));
  return mask ? { ...call, mask: lazyOf(mask, x.shape, x.order) } : call;
}

/** Some dtypes clamp or round what they store, and a position has to be exact. */
function assignPositions(call: Call, out: NDArray): NDArray {
  const positions = run({ ...call, resultDtype: 'float64', out: undefined });
  const stored = positions.astype(out.dtype);
  const lost = (positions.data as Float64Array).find((position, i) => position !== stored.data[i]);
  if (lost !== undefined)
    throw wrongValue(call.caller, 'out', `of a dtype that holds ${lost}`, out);
  copyInto(call.caller, stored, out.checkIntact(call.caller, 'out'));
  return out;
}

export function run(given: Call): NDArray {
  const { caller, definition, dtype, x, out } = given;
  if (out && definition.output === 'index' && ['uint8c', 'bool', 'float32'].includes(out.dtype))
    return assignPositions(given, out);
  const method = methodOf(given);
  const folding = foldsIn(method);
  const fill = (result: View): void => {
    const call = weighed(given);
    const minCount = call.options.minCount as number | undefined;
    // Folds count the elements in the same pass, and any other method in one of its own.
    if (folding) fillByFolds([{ call, folding: withMinCount(folding, call), result }]);
    else fillBy(method, call, result);
    if (minCount && !folding)
      blankShortLanes(caller, definition, countLanes(call), minCount, result, slotsOf(call));
  };
  return produce(given, defaultDtype(definition.output, dtype), x.order, fill, allocateUncleared);
}

export function explain(call: Call): Explanation {
  const choice = call.definition.pick(call.dtype);
  return {
    kernel: choice.dtype,
    ...routeOf(methodOf(call), call),
    ...(choice.custom && { backend: 'custom' }),
    lanes: lengthOf(call.keptShape),
    laneLength: call.laneLength,
    shape: call.shape,
    dtype: call.resultDtype,
  };
}

/** Picks the driver for each kind of method. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { wrap } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import type { Route } from '../../kernels/engine/engine.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import type { Call, Method } from './definition.js';
import { foldingOf } from './folds/folding.js';
import { fillByFolds, routeOfFolds } from './folds/run.js';
import { walkLanes } from './lanes/walk-lanes.js';

/** Where a lane's results go in the result's buffer: `count` of them, `step` apart from `lane * laneStep`. */
export interface Slots {
  readonly count: number;
  readonly laneStep: number;
  readonly step: number;
}

export function slotsOf({ definition, x, shape, keptShape }: Call): Slots {
  const count = definition.several ? shape[0] : 1;
  return x.order === 'row-major'
    ? { count, laneStep: 1, step: lengthOf(keptShape) }
    : { count, laneStep: count, step: 1 };
}

function fillByLanes(reducer: Reducer, call: Call, { dtype, data }: View): void {
  const { caller, definition } = call;
  const { count, laneStep, step } = slotsOf(call);
  walkLanes(call, (lane, args) => {
    const result = reducer.reduce(lane, args);
    const values = definition.several ? (result as ArrayLike<unknown>) : [result];
    if (values?.length !== count)
      throw wrongValue(caller, "the kernel's result", `${count} values`, result);
    for (let i = 0; i < count; i++)
      data[lane.index * laneStep + i * step] = cast(caller, values[i], dtype);
  });
}

/** Writes the results of a call into `result`, which is contiguous and in the order of `x`. */
export function fillBy(method: Method, call: Call, result: View): void {
  if (method.kind === 'fold' || method.kind === 'folding')
    fillByFolds([{ call, folding: foldingOf(method), result }]);
  else if (method.kind === 'reducer') fillByLanes(method, call, result);
  else if (method.kind === 'passes') method.fill(call, result);
  else if (!method.fast(call)?.fill(result)) fillByLanes(method.plain, call, result);
}

/** How `fillBy` would go. It reads no data. */
export function routeOf(method: Method, call: Call): Route {
  if (method.kind === 'fold' || method.kind === 'folding')
    return routeOfFolds(call, foldingOf(method));
  if (method.kind === 'passes') return method.route(call);
  const fast = method.kind === 'reducer' ? undefined : method.fast(call);
  return fast?.route() ?? { backend: 'js', engine: 'js', walk: 'gather' };
}

/** What a method gives for each lane of a call, as float64: a step on the way to another result. */
export function foldLanes(method: Method, call: Call): Float64Array {
  const data = allocate(call.caller, 'float64', lengthOf(call.keptShape));
  if (data.length > 0) fillBy(method, call, wrap('float64', data, [data.length], 'row-major'));
  return data;
}

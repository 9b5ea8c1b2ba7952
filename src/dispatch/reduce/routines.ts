/** Picks the driver for each kind of method. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { wrongValue } from '../../core/errors.js';
import { lengthOf } from '../../core/shape.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import type { Call, Folding, Method, Routine } from './definition.js';
import { foldingOf } from './folds/folding.js';
import { fillByFolds, routeOfFolds } from './folds/run.js';
import { walkLanes } from './lanes/walk-lanes.js';

/** Where a lane's results go in the result's buffer: `count` of them, `step` apart from `lane * laneStep`. */
export function slotsOf({ definition, x, shape, keptShape }: Call): {
  count: number;
  laneStep: number;
  step: number;
} {
  const count = definition.several ? shape[0] : 1;
  return x.order === 'row-major'
    ? { count, laneStep: 1, step: lengthOf(keptShape) }
    : { count, laneStep: count, step: 1 };
}

/** Makes the function that stores what a lane gave. */
export function storerOf(
  call: Call,
  { dtype, data }: View,
): (lane: number, value: unknown) => void {
  const { caller } = call;
  const put = (index: number, value: unknown): void => {
    (data as unknown[])[index] = cast(caller, value, dtype);
  };
  if (!call.definition.several) return put;
  const { count, laneStep, step } = slotsOf(call);
  return (lane, result) => {
    const values = result as ArrayLike<unknown>;
    if (values?.length !== count)
      throw wrongValue(caller, "the kernel's result", `${count} values`, result);
    for (let i = 0; i < count; i++) put(lane * laneStep + i * step, values[i]);
  };
}

function routineOfReducer(reducer: Reducer): Routine {
  return {
    fill(call, result) {
      const store = storerOf(call, result);
      walkLanes(call, (lane, args) => store(lane.index, reducer.reduce(lane, args)));
    },
    route: () => ({ backend: 'js', engine: 'js', walk: 'gather' }),
  };
}

function routineOfFolding(folding: Folding): Routine {
  return {
    fill: (call, result) => fillByFolds([{ call, folding, result }]),
    route: (call) => routeOfFolds(call, folding),
  };
}

export function routineOf(method: Method): Routine {
  if ('fill' in method) return method;
  return 'reduce' in method
    ? routineOfReducer(method)
    : routineOfFolding(foldingOf(method) as Folding);
}

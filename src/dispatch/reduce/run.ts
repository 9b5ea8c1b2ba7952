import { cast } from '../../core/cast.js';
import type { DType } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import { lengthOf, type Shape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import type { Fold } from '../../kernels/folds/fold.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import { produce } from '../result.js';
import { defaultDtype } from './call.js';
import type { Call, Choice, Put } from './definition.js';
import { reducerOfKernel } from './strided-kernel.js';
import { walkBlocks } from './walk-blocks.js';
import { walkLanes } from './walk-lanes.js';

/** How a call would run. */
export interface Explanation {
  /** The dtype whose kernel runs. */
  kernel: DType;
  /** `'custom'` is a kernel from `defineReduction` or `register`. */
  backend: 'simd' | 'js' | 'custom';
  /** Down each lane, over rows of many lanes, or one whole lane at a time. */
  walk: 'along' | 'across' | 'gather';
  /** For `along` and `across`: whether a block is read in place, copied, or converted to float64. */
  staging?: 'none' | 'copy' | 'convert';
  lanes: number;
  laneLength: number;
  /** The shape and dtype of the result. */
  shape: Shape;
  dtype: DType;
}

function methodOf(call: Call, { custom }: Choice): Fold | Reducer {
  return custom
    ? (call.definition.adapt ?? reducerOfKernel)(call, custom)
    : (call.definition.builtIn?.(call) as Fold | Reducer);
}

export function run(call: Call, choice: Choice): NDArray {
  const { caller, definition } = call;
  const method = methodOf(call, choice);
  return produce(
    call,
    defaultDtype(definition.output, call.dtype),
    call.x.order,
    ({ dtype, data }) => {
      if ('block' in method) {
        const write = writerOf(caller, dtype, data);
        walkBlocks(call, method, (state, lanes, first, step) =>
          write(lanes, method.finish(state, lanes), 0, first, step),
        );
        return;
      }
      const put: Put = (index, value) => {
        (data as unknown[])[index] = cast(caller, value, dtype);
      };
      const store = definition.several?.store(call, put) ?? put;
      walkLanes(call, (lane, args) => store(lane.index, method.reduce(lane, args)));
    },
  );
}

export function explain(call: Call, choice: Choice): Explanation {
  const method = methodOf(call, choice);
  const [plan, backend] = 'block' in method ? walkBlocks(call, method) : [];
  return {
    kernel: choice.dtype,
    backend: choice.custom ? 'custom' : (backend ?? method).simd ? 'simd' : 'js',
    walk: plan ? (plan.across ? 'across' : 'along') : 'gather',
    ...(backend && { staging: backend.staging }),
    lanes: lengthOf(call.keptShape),
    laneLength: call.laneLength,
    shape: call.shape,
    dtype: call.resultDtype,
  };
}

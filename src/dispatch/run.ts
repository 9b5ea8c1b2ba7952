import { cast } from '../core/cast.js';
import type { Data, DType } from '../core/dtypes.js';
import { wrongValue } from '../core/errors.js';
import type { NDArray } from '../core/ndarray.js';
import { lengthOf, type Shape } from '../core/shape.js';
import { writerOf } from '../core/transfer.js';
import type { Fold } from '../kernels/fold.js';
import type { Reducer } from '../kernels/lane.js';
import { defaultDtype } from './call.js';
import type { AnyKernel, Call } from './definition.js';
import { produce } from './result.js';
import { reducerOfKernel } from './strided-kernel.js';
import { BlockWalk } from './walk-blocks.js';
import { walkLanes } from './walk-lanes.js';
import { withWorkspace } from './workspace.js';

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

/** The kernel picked for a call: its dtype, and a user's function unless it is built in. */
export interface Choice {
  readonly dtype: DType;
  readonly custom?: AnyKernel | undefined;
}

export function methodOf(call: Call, { custom }: Choice): Fold | Reducer {
  return custom
    ? reducerOfKernel(call, custom)
    : (call.definition.builtIn?.(call) as Fold | Reducer);
}

function fillByBlocks(call: Call, fold: Fold, dtype: DType, data: Data): void {
  const write = writerOf(call.caller, dtype, data);
  withWorkspace((workspace) =>
    new BlockWalk(call, fold, workspace).run((state, lanes, first, step) =>
      write(lanes, fold.finish(state, lanes), 0, first, step),
    ),
  );
}

function fillByLanes(call: Call, reducer: Reducer, dtype: DType, data: unknown[]): void {
  const { caller } = call;
  const several = call.definition.resultsPerLane?.(call);
  const [laneStep, step] =
    call.x.order === 'row-major' ? [1, lengthOf(call.keptShape)] : [several ?? 1, 1];
  walkLanes(call, (lane, args) => {
    const result = reducer.reduce(lane, args);
    if (several === undefined) {
      data[lane.index] = cast(caller, result, dtype);
      return;
    }
    const results = result as ArrayLike<unknown>;
    if (results?.length !== several)
      throw wrongValue(caller, "the kernel's result", `${several} values`, result);
    for (let i = 0; i < several; i++)
      data[lane.index * laneStep + i * step] = cast(caller, results[i], dtype);
  });
}

export function run(call: Call, pick: Choice): NDArray {
  const method = methodOf(call, pick);
  return produce(
    call,
    defaultDtype(call.definition.output, call.dtype),
    call.x.order,
    ({ dtype, data }) =>
      'block' in method
        ? fillByBlocks(call, method, dtype, data)
        : fillByLanes(call, method, dtype, data as unknown[]),
  );
}

export function explain(call: Call, pick: Choice): Explanation {
  const method = methodOf(call, pick);
  const walk =
    'block' in method ? withWorkspace((space) => new BlockWalk(call, method, space)) : undefined;
  return {
    kernel: pick.dtype,
    backend: pick.custom ? 'custom' : (walk?.backend.name ?? (method.simd ? 'simd' : 'js')),
    walk: walk?.plan.walk ?? 'gather',
    ...(walk && { staging: walk.backend.staging }),
    lanes: lengthOf(call.keptShape),
    laneLength: call.laneLength,
    shape: call.shape,
    dtype: call.resultDtype,
  };
}

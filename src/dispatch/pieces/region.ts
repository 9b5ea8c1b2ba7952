/** A region is a box within the array of a call: a chunk, or one worker's share. */

import { addresser } from '../../core/axes.js';
import { copyInto } from '../../core/copy.js';
import type { NDArray } from '../../core/ndarray.js';
import { contiguousStrides, lengthOf, type Order, type Shape } from '../../core/shape.js';
import { type SliceSpec, slice } from '../../core/views.js';
import { defaultDtype } from '../options.js';
import { type Input, viewOf } from '../read/input.js';
import type { Call } from '../reduce/definition.js';
import { produce } from '../result.js';
import { type Columns, type Merger, mergerOf } from './merger.js';

export interface Region {
  readonly origin: Shape;
  readonly shape: Shape;
}

/** What is done with the states of some lanes. Both use up what they are given. */
export interface LaneStates {
  merge(earlier: Columns, later: Columns): Columns;
  finish(columns: Columns): NDArray;
}

export function specsOf({ origin, shape }: Region): SliceSpec[] {
  return origin.map((start, dim) => [start, start + shape[dim]]);
}

/** The part of an array that lies in a region of `whole`, which the array broadcasts to. */
export function partOf(x: Input, whole: Shape, region: Region): Input {
  return viewOf(x, whole, (layout) => slice(layout, specsOf(region)));
}

/** Maps row-major numbers over some dimensions of a region to the numbers in `order` over those of the whole. */
export function renumbering(
  whole: Shape,
  { origin, shape }: Region,
  dims: readonly number[],
  order?: Order,
): (own: number) => number {
  const strides = contiguousStrides(
    dims.map((dim) => whole[dim]),
    order,
  );
  const offset = dims.reduce((total, dim, i) => total + origin[dim] * strides[i], 0);
  return addresser({ shape: dims.map((dim) => shape[dim]), strides, offset });
}

/** The call on one region, whose elements `x` holds. Its lanes are numbered in row-major order. */
export function callOn(call: Call, region: Region, x: Input): Call {
  const { dims, kept, mask, weights, others, accessor } = call;
  const whole = call.x.shape;
  const laneOf = renumbering(whole, region, kept, call.x.order);
  const flatIndexOf = renumbering(whole, region, [...whole.keys()]);
  const keptShape = kept.map((dim) => region.shape[dim]);
  return {
    ...call,
    x: viewOf(x, x.shape, undefined, 'row-major'),
    keptShape,
    shape: call.definition.several ? [call.shape[0], ...keptShape] : keptShape,
    laneLength: lengthOf(dims.map((dim) => region.shape[dim])),
    args: call.args.map((argument) =>
      argument.uniform ? argument : (lane) => argument(laneOf(lane)),
    ),
    others: others.map((other) => partOf(other, whole, region)),
    mask: mask && partOf(mask, whole, region),
    weights: weights && partOf(weights, whole, region),
    accessor: accessor && ((element, flatIndex) => accessor(element, flatIndexOf(flatIndex))),
  };
}

/** The call on one region of its own input. */
export function callThrough(call: Call, region: Region): Call {
  return callOn(call, region, partOf(call.x, call.x.shape, region));
}

export function regionOf(shape: Shape): Region {
  return { origin: shape.map(() => 0), shape };
}

/** The states of a region, with positions as they are in the whole lanes. `own` is from `callOn`. */
export function statesOn(call: Call, region: Region, own: Call): Columns {
  const merger = mergerOf(call.definition, own);
  const columns = merger.start(own);
  merger.move(columns, renumbering(call.x.shape, region, call.dims));
  return columns;
}

/** Merges and finishes the states of the lanes that pass through a region, each with its own arguments. */
export function lanesThrough(call: Call, region: Region): LaneStates {
  const own = callThrough(call, region);
  const merger = mergerOf(call.definition, own);
  return {
    merge(earlier, later) {
      merger.merge(earlier, later, own.args);
      return earlier;
    },
    finish: (columns) => finishStates(own, merger, columns),
  };
}

/** The results of a row-major call's states. */
export function finishStates(
  call: Omit<Call, 'x' | 'others' | 'laneLength' | 'skipNaN' | 'dims' | 'kept' | 'keptShape'>,
  merger: Merger,
  columns: Columns,
): NDArray {
  const natural = defaultDtype(call.definition.output, call.dtype);
  return produce(call, natural, 'row-major', (result) =>
    merger.finish(call.caller, columns, call.args, result),
  );
}

/** The result of a call, put together from those of regions that cover it. */
export function assemble(call: Call, parts: Iterable<[Region, NDArray]>): NDArray {
  const { caller, dims, x, options } = call;
  return produce(call, call.resultDtype, x.order, (result) => {
    const leading = call.definition.several ? [null] : [];
    for (const [region, part] of parts) {
      const specs = specsOf(region).flatMap((spec, dim) =>
        dims.includes(dim) ? (options.keepdims ? [0] : []) : [spec],
      );
      copyInto(caller, part, {
        dtype: result.dtype,
        data: result.data,
        ...slice(result, [...leading, ...specs]),
      });
    }
  });
}

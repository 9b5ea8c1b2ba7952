import {
  axesOf,
  forEachPoint,
  gapOf,
  mergeAxes,
  sortAxes,
  unitAxis,
  walkOf,
} from '../../core/axes.js';
import type { NumberArray } from '../../core/dtypes.js';
import { isColumn, type Leaf, leafOf } from '../../core/lazy/expression.js';
import { sourceOf } from '../../core/lazy/source.js';
import { create, type NDArray } from '../../core/ndarray.js';
import type { Order } from '../../core/shape.js';
import { runTaking } from '../../kernels/engine/elements.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { allocateUncleared } from '../destination.js';

/** Slices of one element. A loop of their own is five times as fast. */
function takeElements(
  from: readonly unknown[],
  offset: number,
  step: number,
  indices: Int32Array | Float64Array,
  to: unknown[],
  at: number,
  toStep: number,
): void {
  for (let i = 0; i < indices.length; i++) to[at + i * toStep] = from[offset + indices[i] * step];
}

/** A copy of `x` that has, along `dim`, the slices at `indices`. */
export function takeSlices(
  caller: string,
  x: Omit<Leaf, 'kind'> & { readonly order?: Order },
  dim: number,
  indices: Int32Array | Float64Array,
): NDArray {
  const shape = x.shape.with(dim, indices.length);
  const result = create(caller, x.dtype, shape, x.order ?? 'row-major', allocateUncleared);
  const to = result.data;
  if (result.length === 0) return result;
  const others = [...shape.keys()].filter((other) => other !== dim);
  const axes = mergeAxes(sortAxes(axesOf(shape, [x.strides, result.strides], others)));
  // An axis that is closer in memory than `dim` makes the inner loop.
  const isCloser = gapOf(axes.at(-1) ?? unitAxis(2)) < Math.abs(x.strides[dim]);
  const { size, strides } = (isCloser && axes.pop()) || unitAxis(2);
  const [stride, toStride] = strides;
  const [step, toStep] = [x.strides[dim], result.strides[dim]];
  const from = x.data;
  if (result.length >= LEAST_FOR_ENGINE && ArrayBuffer.isView(from)) {
    const along = { size: x.shape[dim], strides: [step, 0] };
    const walk = walkOf([...axes, along], [{ size, strides }], [x.offset, 0]);
    if (runTaking(sourceOf(caller, x.shape, [leafOf(x)]), walk, indices, toStep, result))
      return result;
  }
  const isPacked = stride === 1 && toStride === 1;
  const inOneCopy = isPacked && size > 32 && x.dtype !== 'generic';
  const column = isColumn(from) ? from : undefined;
  const [items, gathered] = [from, to] as unknown[][];
  forEachPoint(axes, [x.offset, 0], ([offset, first]) => {
    if (size === 1 && !column) {
      takeElements(items, offset, step, indices, gathered, first, toStep);
      return;
    }
    for (let i = 0; i < indices.length; i++) {
      const start = offset + indices[i] * step;
      const at = first + i * toStep;
      if (column && isPacked) column.copy(start, size, to, at);
      else if (column)
        for (let k = 0; k < size; k++) column.copy(start + k * stride, 1, to, at + k * toStride);
      else if (inOneCopy)
        (to as NumberArray).set((from as NumberArray).subarray(start, start + size), at);
      else for (let k = 0; k < size; k++) gathered[at + k * toStride] = items[start + k * stride];
    }
  });
  return result;
}

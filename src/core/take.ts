import { axesOf, forEachPoint, gapOf, mergeAxes, sortAxes, unitAxis } from './axes.js';
import { allocate } from './memory.js';
import { type NDArray, wrap } from './ndarray.js';
import { lengthOf } from './shape.js';

/** A copy of `x` that has, along `dim`, the slices at `indices`. */
export function take(caller: string, x: NDArray, dim: number, indices: ArrayLike<number>): NDArray {
  const shape = x.shape.with(dim, indices.length);
  const result = wrap(x.dtype, allocate(caller, x.dtype, lengthOf(shape)), shape, x.order);
  if (result.length === 0) return result;
  const others = [...shape.keys()].filter((other) => other !== dim);
  const axes = mergeAxes(sortAxes(axesOf(shape, [x.strides, result.strides], others)));
  // An axis that is closer in memory than `dim` makes the inner loop.
  const isCloser = gapOf(axes.at(-1) ?? unitAxis(2)) < Math.abs(x.strides[dim]);
  const { size, strides } = (isCloser && axes.pop()) || unitAxis(2);
  const [stride, toStride] = strides;
  const [step, toStep] = [x.strides[dim], result.strides[dim]];
  const [from, to] = [x.data, result.data] as unknown[][];
  forEachPoint(axes, [x.offset, 0], ([offset, at]) => {
    for (let i = 0; i < indices.length; i++) {
      const start = offset + indices[i] * step;
      for (let k = 0; k < size; k++) to[at + i * toStep + k * toStride] = from[start + k * stride];
    }
  });
  return result;
}

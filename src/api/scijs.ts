import ndarray from 'ndarray';
import type { Buffers, DType } from '../core/dtypes.js';
import { type ArrayInput, type DTypeOf, toNDArray } from '../core/input.js';

/** The fields of a scijs `ndarray`, and the methods that it is most used for. */
export interface ScijsArray<D extends DType = DType> {
  data: Buffers[D];
  shape: number[];
  stride: number[];
  offset: number;
  get(...index: number[]): Buffers[D][number];
  set(...indexThenValue: Buffers[D][number][]): Buffers[D][number];
}

/**
 * A scijs `ndarray` over the same memory, for `ndarray-ops` and its kin. It needs the `ndarray`
 * package. scijs has no booleans, so `bool` elements appear as 0 and 1.
 *
 * @example
 * toScijs(array([[1, 2], [3, 4]]).transpose()).get(0, 1); // => 3
 * @throws {TypeError} If `x` is not an array, or its buffer is detached.
 */
export function toScijs<X extends ArrayInput>(x: X): ScijsArray<DTypeOf<X>> & ndarray.NdArray {
  const { data, shape, strides, offset } = toNDArray('toScijs', 'x', x);
  return ndarray(data as number[], [...shape], [...strides], offset) as never;
}

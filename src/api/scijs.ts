import ndarray from 'ndarray';
import type { Buffers } from '../core/dtypes.js';
import { type ArrayOrLazy, type DTypeOf, toNDArray } from '../core/input.js';

/** The storage of each dtype, by the name that scijs has for it. */
interface Storage extends Omit<Buffers, 'int64' | 'uint64' | 'uint8c' | 'bool' | 'generic'> {
  bigint64: BigInt64Array;
  biguint64: BigUint64Array;
  uint8_clamped: Uint8ClampedArray;
  array: unknown[];
}

/** A scijs `ndarray`, declared here so that using it needs no other type package. */
export interface ScijsArray<Data extends ArrayLike<unknown> = ArrayLike<unknown>> {
  data: Data;
  shape: number[];
  stride: number[];
  offset: number;
  dtype: { [Name in keyof Storage]: Data extends Storage[Name] ? Name : never }[keyof Storage];
  size: number;
  order: number[];
  dimension: number;
  get(...index: number[]): Data[number];
  set(...indexThenValue: (number | Data[number])[]): Data[number];
  index(...index: number[]): number;
  lo(...starts: (number | null)[]): ScijsArray<Data>;
  hi(...stops: (number | null)[]): ScijsArray<Data>;
  step(...steps: (number | null)[]): ScijsArray<Data>;
  transpose(...dims: number[]): ScijsArray<Data>;
  pick(...index: (number | null)[]): ScijsArray<Data>;
  /** @deprecated scijs has no such field: use `transpose`. `@types/ndarray` asks for it all the same. */
  T: ScijsArray<Data>;
}

/**
 * A scijs `ndarray` over the same memory, for `ndarray-ops` and its kin. It needs the `ndarray`
 * package. scijs has no booleans, so `bool` elements appear as 0 and 1. Nor has it read-only views:
 * do not write to one of a broadcast array.
 *
 * @example
 * toScijs(array([[1, 2], [3, 4]]).transpose()).get(0, 1); // => 3
 * @throws {TypeError} If `x` is not an array, or its buffer is detached.
 */
export function toScijs<X extends ArrayOrLazy>(x: X): ScijsArray<Buffers[DTypeOf<X>]> {
  const { data, shape, strides, offset } = toNDArray('toScijs', 'x', x);
  return ndarray(data as number[], [...shape], [...strides], offset) as unknown as ScijsArray<
    Buffers[DTypeOf<X>]
  >;
}

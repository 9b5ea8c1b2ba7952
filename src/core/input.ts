/** What counts as an array, wherever one is taken. */

import { checkAttached } from './buffers.js';
import {
  type BigDType,
  type Buffers,
  type Data,
  type DType,
  dtypeOfData,
  type ElementOf,
  type FloatDType,
  isFloat16Array,
  type TypedArray,
} from './dtypes.js';
import { type Encoded, store } from './encoded.js';
import { showShape, wrongKind } from './errors.js';
import { type ArrowVector, fromArrow, isArrowVector } from './interop/arrow.js';
import { type ForeignArray, fromForeign, isForeign } from './interop/foreign.js';
import { fromStorage } from './interop/storage.js';
import { LazyArray } from './lazy/lazy-array.js';
import { checkPlainLength } from './limits.js';
import { NDArray, wrap } from './ndarray.js';
import { fromNested, isRow } from './nested.js';
import { overlapsItself } from './overlap.js';
import { fromTypedRows } from './rows.js';
import { type Shape, sameShape } from './shape.js';

/** Any array that is stored. */
export type ArrayInput =
  | NDArray<DType, unknown>
  | Exclude<TypedArray, Floats>
  | (Floats & AnyInput)
  | readonly unknown[]
  | ForeignArray;

type Floats = Float64Array | Float32Array;

/** Marks the floats of `ArrayInput`. A type of only optional fields takes these, but no bare `Float64Array`. */
interface AnyInput {
  readonly mayBeFloats?: never;
}

/**
 * An array of booleans or integers. One of floats is refused, but not one of any dtype, since the
 * parameters of a method may match either way round.
 */
export type Mask =
  (Exclude<ArrayOrLazy, Floats> & { holds?(dtype: Exclude<DType, FloatDType>): void }) | AnyInput;

/** A `Float16Array`, which the types of older runtimes lack. */
interface Float16Like extends ArrayLike<number> {
  readonly [Symbol.toStringTag]: 'Float16Array';
}

/** Any array, stored or lazy. */
export type ArrayOrLazy = ArrayInput | ArrowVector | Float16Like | LazyArray;

type Leaf<X> = X extends readonly (infer Item)[] | (TypedArray & ArrayLike<infer Item>)
  ? Leaf<Item>
  : X;

type DTypeOfData<X> = {
  [D in Exclude<DType, 'bool'>]: X extends Readonly<Buffers[D]> ? D : never;
}[Exclude<DType, 'bool'>];

/** The dtype that `array` gives to values, or to nested arrays of them. */
export type InferredDType<X> = [Leaf<X>] extends [number]
  ? 'float64'
  : [Leaf<X>] extends [boolean]
    ? 'bool'
    : [Leaf<X>] extends [bigint]
      ? 'int64'
      : 'generic';

/** The dtype of an Arrow vector depends on its nulls, which no type knows of. */
type ArrowDType<Value> = [NonNullable<Value>] extends [number]
  ? Exclude<DType, BigDType | 'bool' | 'generic' | 'uint8c'>
  : [NonNullable<Value>] extends [string]
    ? 'generic'
    : DType;

/** The dtype of `asarray(x)`. */
export type DTypeOf<X> =
  X extends ArrowVector<infer Value>
    ? ArrowDType<Value>
    : X extends Float16Like | { readonly type: 'float16' }
      ? 'float32'
      : X extends LazyArray<infer D>
        ? D
        : X extends NDArray<infer D, unknown>
          ? D
          : X extends readonly (readonly unknown[] | TypedArray)[]
            ? InferredDType<X>
            : X extends ForeignArray<infer Buffer>
              ? X extends { readonly type: 'bool' } | { readonly dtype: 'bool' }
                ? 'bool'
                : [DTypeOfData<Buffer>] extends [never]
                  ? DType
                  : DTypeOfData<Buffer>
              : DTypeOfData<X>;

/** The type of the elements of `asarray(x)`. */
export type ItemOf<X> =
  X extends NDArray<DType, infer T>
    ? T
    : X extends readonly unknown[]
      ? Leaf<X>
      : X extends ArrowVector<infer Value>
        ? [NonNullable<Value>] extends [number]
          ? number
          : Value
        : ElementOf<DTypeOf<X>>;

export function isArrayInput(value: unknown): value is ArrayOrLazy {
  return (
    typeof value === 'object' &&
    (value instanceof NDArray ||
      value instanceof LazyArray ||
      isRow(value) ||
      isForeign(value) ||
      isArrowVector(value))
  );
}

/** Whether the value can only be meant as options, where an array could stand too. */
export function isOptions(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !isArrayInput(value);
}

/** `x` as an `NDArray`. What lies in no one buffer is copied, and a lazy array is evaluated. */
export function toNDArray(caller: string, name: string, x: unknown): NDArray {
  const opened = x instanceof LazyArray ? x.evaluate(caller) : open(caller, name, x);
  return opened instanceof NDArray ? opened : store(caller, opened);
}

/** An array that is not lazy, where it lies. Only nested plain arrays are copied. */
export function open(caller: string, name: string, x: unknown): NDArray | Encoded {
  if (x instanceof NDArray) return x.checkIntact(caller, name);
  const dtype = dtypeOfData(x);
  const data = x as Data;
  if (dtype === 'generic') checkPlainLength(caller, name, data);
  if (dtype === 'generic' && isRow(data[0]))
    return fromTypedRows(caller, data as unknown[]) ?? fromNested(caller, data);
  if (dtype) {
    checkAttached(caller, name, data);
    return wrap(dtype, data, [data.length], 'row-major');
  }
  if (isArrowVector(x)) return fromArrow(caller, x);
  if (isForeign(x)) return fromForeign(caller, name, x);
  if (isFloat16Array(x))
    return fromStorage(caller, name, { data, label: '', shape: [data.length] });
  if (Object(x).getChunk)
    throw wrongKind(caller, name, 'in memory; for a Zarr array, use reduceChunks', x);
  const takes =
    "an NDArray, a typed or plain array, or another library's array with its data in memory";
  throw wrongKind(caller, name, takes, x);
}

/** A view of the memory of `out`, which has to be writable and of `shape`. */
export function toOutput(caller: string, out: unknown, shape: Shape): NDArray {
  if (Array.isArray(out) && isRow(out[0]))
    throw wrongKind(caller, 'out', 'flat, not nested arrays', out);
  if (out instanceof LazyArray)
    throw wrongKind(caller, 'out', 'a stored array, not a lazy one', out);
  const view = open(caller, 'out', out);
  if (!(view instanceof NDArray) || isArrowVector(out))
    throw wrongKind(caller, 'out', 'writable, and Arrow and float16 are input only', out);
  if (view.flags.READONLY || (view.dtype === 'generic' && Object.isFrozen(view.data))) {
    throw wrongKind(caller, 'out', 'writable, not read-only or broadcast', out);
  }
  if (!sameShape(view.shape, shape)) {
    throw new RangeError(
      `${caller}: out must have shape ${showShape(shape)}; got ${showShape(view.shape)}`,
    );
  }
  if (view.flags.ROW_MAJOR_CONTIGUOUS || !overlapsItself(view)) return view;
  throw new TypeError(
    `${caller}: out must not overlap itself; got shape ${showShape(shape)} and strides ${showShape(view.strides)}`,
  );
}

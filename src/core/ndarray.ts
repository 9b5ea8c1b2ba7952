import { addresser } from './axes.js';
import { checkBuffer, lostBuffer } from './buffers.js';
import { cast, elementAt } from './cast.js';
import { checkCount, checkDtype, checkIndex, checkInteger, checkList } from './checks.js';
import { copyInto, type View } from './copy.js';
import type { Buffers, DType, ElementOf } from './dtypes.js';
import { showShape, wrongKind, wrongValue } from './errors.js';
import { checkPlainArrays } from './limits.js';
import { type Allocator, allocate } from './memory.js';
import { print } from './print.js';
import {
  checkOrder,
  checkShape,
  contiguousStrides,
  isContiguous,
  type Layout,
  lengthOf,
  type Order,
  reach,
  type Shape,
  sameShape,
} from './shape.js';
import * as views from './views.js';

/** What is known of an array's layout. */
export interface Flags {
  readonly ROW_MAJOR_CONTIGUOUS: boolean;
  readonly COLUMN_MAJOR_CONTIGUOUS: boolean;
  /** True for broadcast views, where several indices share one element. */
  readonly READONLY: boolean;
}

/** A value, or arrays of it nested to any depth. */
export type Nested<T> = T | Nested<T>[];

/** `T`, or `Value` where nothing is known of `T`. */
type Known<T, Value> = T & (unknown extends T ? Value : unknown);

const NO_DIMS: Shape = Object.freeze([]);
/** As a shape, it vouches for a result of one new element. Checks would double the time of a small call. */
export const SCALAR: Shape = [];
const FLAGS: Flags[] = Array.from({ length: 8 }, (_, bits) =>
  Object.freeze({
    ROW_MAJOR_CONTIGUOUS: (bits & 1) > 0,
    COLUMN_MAJOR_CONTIGUOUS: (bits & 2) > 0,
    READONLY: (bits & 4) > 0,
  }),
);

/**
 * A strided view of a buffer. `D` is its dtype and `T` the type of its elements.
 *
 * @example
 * const x = new NDArray('int16', new Int16Array([1, 2, 3, 4]), [2, 2], [2, 1], 0, 'row-major');
 * x.get(1, 0); // => 3
 * @throws {TypeError} If the buffer is not the storage of `dtype`, or an argument is of the wrong kind.
 * @throws {RangeError} If the view reaches outside the buffer, or has more than 32 dimensions or 2^40 elements.
 */
export class NDArray<D extends DType = DType, T = ElementOf<D>> {
  declare readonly dtype: D;
  /** The whole buffer, which may hold more than this view. */
  declare readonly data: Buffers[D];
  declare readonly shape: Shape;
  /** The step in `data` for each dimension, in elements. */
  declare readonly strides: Shape;
  /** The index in `data` of the first element. */
  declare readonly offset: number;
  declare readonly order: Order;
  declare readonly ndims: number;
  /** The number of elements. */
  declare readonly length: number;
  declare readonly flags: Flags;
  /** How long `data` has to be. */
  readonly #extent: number = 1;

  constructor(
    dtype: D,
    buffer: Buffers[D],
    shape: Shape,
    strides: Shape,
    offset: number,
    order: Order,
    options?: {
      readonly?: boolean;
      /** @internal What errors name, where the layout came from another library's array. */
      caller?: string;
    },
  ) {
    let length = 1;
    let bits = 3;
    if (shape === SCALAR) {
      shape = strides = NO_DIMS;
    } else {
      const caller = options?.caller ?? 'NDArray';
      dtype = checkDtype('NDArray', 'dtype', dtype) as D;
      checkBuffer(dtype, buffer);
      shape = checkShape(caller, 'shape', shape);
      strides = checkList(caller, 'strides', strides, checkInteger);
      // stdlib gives a zero-dimensional array the strides [0].
      if (shape.length === 0 && sameShape(strides, [0])) strides = [];
      if (strides.length !== shape.length)
        throw wrongValue(caller, 'strides', `${shape.length} integers, one a dimension`, strides);
      const layout = { shape, strides, offset: checkCount(caller, 'offset', offset) };
      length = lengthOf(shape);
      this.#extent = length && reach(layout, 1) + 1;
      if (length > 0 && (reach(layout, -1) < 0 || this.#extent > buffer.length)) {
        throw new RangeError(
          `${caller}: the view must lie within its buffer of ${buffer.length} elements; got shape ${showShape(shape)}, strides ${showShape(strides)} and offset ${offset} (a buffer that has shrunk?)`,
        );
      }
      checkOrder(caller, 'order', order);
      const repeats = length > 1 && strides.some((step, dim) => step === 0 && shape[dim] > 1);
      bits =
        +isContiguous(shape, strides, 'row-major') +
        2 * +isContiguous(shape, strides, 'column-major') +
        4 * +(repeats || options?.readonly === true);
      Object.freeze(shape);
      Object.freeze(strides);
    }
    this.dtype = dtype;
    this.data = buffer;
    this.shape = shape;
    this.strides = strides;
    this.offset = offset;
    this.order = order;
    this.ndims = shape.length;
    this.length = length;
    this.flags = FLAGS[bits];
    Object.freeze(this);
  }

  /** Lets the type checker refuse floats as a mask. It has no value. */
  holds?(dtype: D): void;

  /** @internal Throws if the buffer has been detached or has shrunk since the view was made. */
  checkIntact(caller: string, name: string): this {
    if (this.data.length >= this.#extent) return this;
    throw lostBuffer(caller, name);
  }

  /**
   * The element at `index`, one integer a dimension. A negative one counts from the end. Where
   * the dtype does not say what it is, `Value` does, and is inferred from where the result goes.
   */
  get<Value = unknown>(...index: number[]): Known<T, Value> {
    return elementAt(this.dtype, this.data, this.#locate('get', index)) as Known<T, Value>;
  }

  /** Stores the last argument at the index before it. Throws if the dtype cannot hold it. */
  set(...indexThenValue: [...index: number[], value: T | number | null | undefined]): this {
    if (this.flags.READONLY)
      throw new TypeError('set: the array is a read-only view; copy() it first');
    if (indexThenValue.length === 0) throw wrongKind('set', 'value', 'given', undefined);
    const value = indexThenValue.pop();
    (this.data as unknown[])[this.#locate('set', indexThenValue)] = cast('set', value, this.dtype);
    return this;
  }

  /**
   * The elements as nested arrays; the bare value for zero dimensions. No type knows their depth, so
   * `Rows` says it, as in `toArray<number[][]>()`, or is inferred from where the result goes.
   */
  toArray<Rows extends Nested<T> = Nested<T>>(): Rows {
    const { dtype, data, shape, strides } = this.checkIntact('toArray', 'the array');
    checkPlainArrays('toArray', 'the result', shape, dtype);
    const nest = (dim: number, index: number): unknown => {
      if (dim === shape.length) return elementAt(dtype, data, index);
      const row = new Array(shape[dim]);
      for (let i = 0; i < row.length; i++) row[i] = nest(dim + 1, index + i * strides[dim]);
      return row;
    };
    return nest(0, this.offset) as Rows;
  }

  /** A row-major copy on a buffer of its own, which can be transferred. Throws a `TypeError` for `generic`. */
  toTypedArray(): Buffers[Exclude<D, 'generic'>] {
    const caller = 'toTypedArray';
    const { dtype, shape } = this.checkIntact(caller, 'the array');
    if (dtype === 'generic')
      throw wrongKind(caller, 'the array', 'given a dtype with astype', this);
    const copy = create(caller, dtype, shape, 'row-major');
    copyInto(caller, this, copy);
    return copy.data as Buffers[Exclude<D, 'generic'>];
  }

  /** The elements, in row-major order. */
  *[Symbol.iterator](): IterableIterator<T> {
    const addressOf = addresser(this);
    for (let i = 0; i < this.length; i++)
      yield elementAt(this.dtype, this.checkIntact('next', 'the array').data, addressOf(i)) as T;
  }

  /** The value of a zero-dimensional array. Throws a `TypeError` for any other. */
  valueOf(): T {
    if (this.ndims === 0) return this.get();
    throw wrongKind('valueOf', 'the array', 'zero-dimensional', this);
  }

  /** The dtype, the shape and the aligned values, shortened when large. */
  toString(): string {
    return print(this.checkIntact('toString', 'the array'));
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** A view. Each spec is an index, `null` for all, or `[start, stop, step]` as in Python. */
  slice(...specs: views.SliceSpec[]): NDArray<D, T> {
    return this.#view(views.slice(this, specs));
  }

  /** A view with the dimensions in the order `dims`; reversed by default. */
  transpose(dims?: readonly number[]): NDArray<D, T> {
    return this.#view(views.transpose(this, dims));
  }

  /** A view that runs backwards along `dim`. */
  flip(dim: number): NDArray<D, T> {
    return this.#view(views.flip(this, dim));
  }

  /** A view without `dim`, which has size 1; by default without every such dimension. */
  squeeze(dim?: number): NDArray<D, T> {
    return this.#view(views.squeeze(this, dim));
  }

  /** A view with a new dimension of size 1 at `dim`. */
  expandDims(dim: number): NDArray<D, T> {
    return this.#view(views.expandDims(this, dim));
  }

  /** A read-only view that repeats the array to fill `shape`. */
  broadcastTo(shape: Shape): NDArray<D, T> {
    const wanted = checkShape('broadcastTo', 'shape', shape);
    return this.#view(views.broadcast('broadcastTo', 'the array', this, wanted), true);
  }

  /** The elements, read in row-major order, in a new shape with at most one -1. A view if possible. */
  reshape(shape: Shape): NDArray<D, T> {
    const wanted = views.resolveShape('reshape', shape, this.length);
    const layout = views.reshape(this, wanted);
    if (layout) return this.#view(layout);
    return this.#copy<D, T>('reshape', this.dtype, 'row-major').reshape(wanted);
  }

  /** A contiguous, writable copy in the same `order`. */
  copy(): NDArray<D, T> {
    return this.#copy('copy', this.dtype, this.order);
  }

  /** A copy in another dtype. Throws a `RangeError` for a value that the dtype cannot hold. */
  astype<To extends DType>(dtype: To): NDArray<To> {
    return this.#copy('astype', checkDtype('astype', 'dtype', dtype) as To, this.order);
  }

  #locate(caller: string, index: readonly unknown[]): number {
    this.checkIntact(caller, 'the array');
    if (index.length !== this.ndims)
      throw wrongValue(caller, 'index', `${this.ndims} integers`, index);
    let at = this.offset;
    for (let dim = 0; dim < index.length; dim++) {
      at += checkIndex(caller, 'index', index[dim], this.shape[dim]) * this.strides[dim];
    }
    return at;
  }

  #view({ shape, strides, offset }: Layout, readonly = this.flags.READONLY): NDArray<D, T> {
    return new NDArray(this.dtype, this.data, shape, strides, offset, this.order, { readonly });
  }

  #copy<To extends DType, Item>(caller: string, dtype: To, order: Order): NDArray<To, Item> {
    return copyOf(caller, this.checkIntact(caller, 'the array'), dtype, order) as NDArray<To, Item>;
  }
}

/** A contiguous array over the whole of `data`. */
export function wrap<D extends DType>(
  dtype: D,
  data: Buffers[D],
  shape: Shape,
  order: Order,
): NDArray<D> {
  return new NDArray(dtype, data, shape, contiguousStrides(shape, order), 0, order);
}

/** A contiguous array on a new buffer, of zeros unless the `allocator` gives something else. */
export function create<D extends DType>(
  caller: string,
  dtype: D,
  shape: Shape,
  order: Order,
  allocator: Allocator = allocate,
): NDArray<D> {
  return wrap(dtype, allocator(caller, dtype, lengthOf(shape)) as Buffers[D], shape, order);
}

type Copier = (caller: string, x: View, dtype: DType, order: Order) => NDArray | undefined;
let fastCopy: Copier | undefined;

/** The core cannot import the engines, so it is handed their way of copying, which may decline. */
export function useForCopies(copier: Copier): void {
  fastCopy = copier;
}

/** A contiguous copy of `x`. */
export function copyOf<D extends DType>(
  caller: string,
  x: View,
  dtype: D,
  order: Order,
): NDArray<D> {
  if (dtype === 'generic') checkPlainArrays(caller, 'the copy', [lengthOf(x.shape)], x.dtype);
  const fast = fastCopy?.(caller, x, dtype, order);
  if (fast) return fast as NDArray<D>;
  const copy = create(caller, dtype, x.shape, order);
  copyInto(caller, x, copy);
  return copy;
}

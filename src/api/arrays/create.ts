import { cast } from '../../core/cast.js';
import {
  checkBoolean,
  checkCount,
  checkDtype,
  checkFinite,
  checkOptions,
} from '../../core/checks.js';
import type { DType, TypedArray } from '../../core/dtypes.js';
import { store } from '../../core/encoded.js';
import { wrongKind, wrongValue } from '../../core/errors.js';
import {
  type ArrayOrLazy,
  type DTypeOf,
  type InferredDType,
  type ItemOf,
  isArrayInput,
  isOptions,
  open,
  toNDArray,
} from '../../core/input.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import { allocate } from '../../core/memory.js';
import { copyOf, NDArray, wrap } from '../../core/ndarray.js';
import { fromNested, inferDtype } from '../../core/nested.js';
import { fromTypedRows } from '../../core/rows.js';
import { checkOrder, checkShape, lengthOf, type Order, type Shape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { resolveShape } from '../../core/views.js';
import { evaluate } from '../../dispatch/elements/evaluate.js';
import { later } from '../../dispatch/options.js';

/** The dtype and memory order of a new array. */
export interface CreateOptions<D extends DType = DType> {
  dtype?: D;
  order?: Order;
}

const CREATE_CHECKS = { dtype: checkDtype, order: checkOrder };

type CopiedDType<X> = X extends readonly unknown[]
  ? InferredDType<X>
  : X extends TypedArray | ArrayOrLazy
    ? DTypeOf<X>
    : InferredDType<X>;

/** `values` as an array, and whether that is a row-major copy in `dtype` already. */
function sourceOf(values: unknown, dtype: DType | undefined): [source: NDArray, isCopy: boolean] {
  if (values instanceof LazyArray) return [values.evaluate('array'), false];
  const isNested = Array.isArray(values) || !isArrayInput(values);
  const opened = isNested
    ? Array.isArray(values) && fromTypedRows('array', values, dtype)
    : open('array', 'values', values);
  if (!opened) return [fromNested('array', values, dtype), true];
  return opened instanceof NDArray ? [opened, false] : [store('array', opened, dtype), true];
}

/**
 * Copies nested arrays, a typed array or any other array, or evaluates a lazy one. With `shape`, the
 * values are read in row-major order; `order` decides only how they lie in memory.
 *
 * @example
 * array([1, 2, 3, 4], { shape: [2, 2], dtype: 'int8' }).toArray(); // => [[1, 2], [3, 4]]
 * @throws {RangeError} For ragged input, a `shape` of another size, or a value that `dtype` cannot hold.
 * @throws {TypeError} For an unknown option, or a string or object in a numeric dtype.
 */
export function array<X, D extends DType = CopiedDType<X>>(
  values: X,
  options?: CreateOptions<D> & { shape?: Shape },
): NDArray<NoInfer<D>> {
  const given = checkOptions('array', options, { ...CREATE_CHECKS, shape: later });
  if (values === undefined || isOptions(values)) {
    const takes = 'an array or a primitive value (for one object, use scalar)';
    throw wrongKind('array', 'values', takes, values);
  }
  if (values instanceof LazyArray && given.shape === undefined) {
    const { shape, dtype } = values;
    const target = { caller: 'array', shape, resultDtype: given.dtype ?? dtype };
    return evaluate(target, values.expression, given.order ?? values.order) as NDArray<D>;
  }
  const [source, isCopy] = sourceOf(values, given.dtype);
  const shaped =
    given.shape === undefined
      ? source
      : source.reshape(resolveShape('array', given.shape, source.length));
  const order = given.order ?? source.order;
  if (isCopy && order === source.order) return shaped as NDArray<D>;
  return copyOf('array', shaped, (given.dtype ?? source.dtype) as D, order);
}

/**
 * Wraps an array without copying: an `NDArray`, a typed array, a flat plain array (as `generic`)
 * or another library's array. Nested arrays are copied, and a lazy one is evaluated.
 *
 * @example
 * asarray(new Float32Array(3)).dtype; // => 'float32'
 * @throws {TypeError} For anything else, for unsupported storage, and for a detached buffer.
 */
export function asarray<X extends ArrayOrLazy>(x: X): NDArray<DTypeOf<X>, ItemOf<X>> {
  return toNDArray('asarray', 'x', x) as NDArray<DTypeOf<X>, ItemOf<X>>;
}

function filled(caller: string, shape: unknown, value: unknown, options: unknown): NDArray {
  const given = checkOptions(caller, options, CREATE_CHECKS);
  const { dtype = inferDtype([value]), order = 'row-major' } = given;
  const sizes = checkShape(caller, 'shape', typeof shape === 'number' ? [shape] : shape);
  const stored = cast(caller, value, dtype);
  const data = allocate(caller, dtype, lengthOf(sizes));
  if (!Object.is(value, 0)) (data as unknown[]).fill(stored);
  return wrap(dtype, data, sizes, order);
}

/**
 * An array of zeros, `float64` by default.
 *
 * @example
 * zeros([2, 2], { dtype: 'uint8' }).toArray(); // => [[0, 0], [0, 0]]
 * @throws {RangeError} For a negative or fractional size, or an array too large to allocate.
 */
export function zeros<D extends DType = 'float64'>(
  shape: Shape | number,
  options?: CreateOptions<D>,
): NDArray<NoInfer<D>> {
  return filled('zeros', shape, 0, options) as NDArray<D>;
}

/**
 * An array of ones, `float64` by default.
 *
 * @example
 * ones([3]).toArray(); // => [1, 1, 1]
 * @throws {RangeError} For a negative or fractional size, or an array too large to allocate.
 */
export function ones<D extends DType = 'float64'>(
  shape: Shape | number,
  options?: CreateOptions<D>,
): NDArray<NoInfer<D>> {
  return filled('ones', shape, 1, options) as NDArray<D>;
}

/**
 * An array of one repeated value, whose kind gives the default dtype.
 *
 * @example
 * full([2], true).dtype; // => 'bool'
 * @throws {RangeError} For a bad shape, or a value that `dtype` cannot hold.
 */
export function full<T, D extends DType = InferredDType<T>>(
  shape: Shape | number,
  value: T,
  options?: CreateOptions<D>,
): NDArray<NoInfer<D>> {
  return filled('full', shape, value, options) as NDArray<D>;
}

/**
 * A zero-dimensional array.
 *
 * @example
 * scalar(5n).get(); // => 5n
 * @throws {RangeError} For a value that `dtype` cannot hold.
 */
export function scalar<T, D extends DType = InferredDType<T>>(
  value: T,
  options?: CreateOptions<D>,
): NDArray<NoInfer<D>> {
  return filled('scalar', [], value, options) as NDArray<D>;
}

function sequence(
  caller: string,
  dtype: DType,
  length: number,
  valueAt: (i: number) => number,
): NDArray {
  const data = allocate(caller, dtype, length);
  const write = writerOf(caller, dtype, data);
  const chunk = new Float64Array(Math.min(length, 2048));
  for (let start = 0; start < length; start += chunk.length) {
    const n = Math.min(chunk.length, length - start);
    for (let i = 0; i < n; i++) chunk[i] = valueAt(start + i);
    write(n, chunk, 0, start, 1);
  }
  return wrap(dtype, data, [length], 'row-major');
}

/** Separates trailing numbers from the options object that may follow them. */
function splitOptions(rest: unknown[]): [numbers: unknown[], options: unknown] {
  const last = rest.findLastIndex((value) => value !== undefined);
  return typeof rest[last] === 'object' ? [rest.slice(0, last), rest[last]] : [rest, undefined];
}

/**
 * The values from `start` (default 0) up to, but without, `stop`, `step` apart (default 1).
 *
 * @example
 * arange(2, 8, 2).toArray(); // => [2, 4, 6]
 * @throws {RangeError} For a step of 0, a bound that is not finite, or a value that `dtype` cannot hold.
 */
export function arange<D extends DType = 'float64'>(
  ...args:
    | [stop: number, options?: { dtype?: D }]
    | [start: number, stop: number, options?: { dtype?: D }]
    | [start: number, stop: number, step: number, options?: { dtype?: D }]
): NDArray<NoInfer<D>> {
  const [[first, second, third = 1], options] = splitOptions(args);
  const { dtype = 'float64' } = checkOptions('arange', options, { dtype: checkDtype });
  const start = second === undefined ? 0 : checkFinite('arange', 'start', first);
  const stop = checkFinite('arange', 'stop', second === undefined ? first : second);
  const step = checkFinite('arange', 'step', third);
  if (step === 0) throw wrongValue('arange', 'step', 'other than 0', step);
  const length = Math.max(0, Math.ceil((stop - start) / step));
  return sequence('arange', dtype, length, (i) => start + i * step) as NDArray<D>;
}

/**
 * `count` evenly spaced values (default 50) from `start` to `stop`, which is left out with
 * `endpoint: false`.
 *
 * @example
 * linspace(0, 1, 3).toArray(); // => [0, 0.5, 1]
 * @throws {RangeError} For a bound that is not finite, or a negative or fractional count.
 */
export function linspace<D extends DType = 'float64'>(
  start: number,
  stop: number,
  count = 50,
  options?: { dtype?: D; endpoint?: boolean },
): NDArray<NoInfer<D>> {
  const checks = { dtype: checkDtype, endpoint: checkBoolean };
  const { dtype = 'float64', endpoint = true } = checkOptions('linspace', options, checks);
  checkFinite('linspace', 'start', start);
  checkFinite('linspace', 'stop', stop);
  const steps = Math.max(1, checkCount('linspace', 'count', count) - +endpoint);
  // Halves keep the distance between two finite bounds finite.
  const scale = Number.isFinite(stop - start) ? 1 : 2;
  const step = (stop / scale - start / scale) / steps;
  const valueAt = (i: number): number => (i === steps ? stop : (start / scale + i * step) * scale);
  return sequence('linspace', dtype, count, valueAt) as NDArray<D>;
}

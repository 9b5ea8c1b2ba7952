import { type DType, sizeOf, storage, type TypedArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { ArrayOrLazy, DTypeOf } from '../../core/input.js';
import type { Leaf } from '../../core/lazy/expression.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import { writeInto } from '../../dispatch/pieces/leaves.js';
import { expressionOf, toInput } from '../../dispatch/read/input.js';

/**
 * V8 collects garbage as ordinary buffers add up, but counts shared memory as nothing. A thread that
 * makes or receives shared arrays, and little else, would never free one. So a shared buffer keeps
 * an ordinary one as large alive. Its pages are never touched, and take no memory.
 */
const weights = new WeakMap<ArrayBufferLike, Uint8Array>();

/** More would bring no collection sooner. */
const HEAVIEST = 2 ** 30;

/** Has the garbage collector count `bytes` for as long as this thread holds `buffer`. */
export function weigh(buffer: ArrayBufferLike, bytes: number): void {
  try {
    if (bytes > 0) weights.set(buffer, Buffer.allocUnsafeSlow(Math.min(bytes, HEAVIEST)));
  } catch {
    // V8 has collected all that it can before it refuses.
  }
}

export function isShared({ data }: Pick<Leaf, 'data'>): boolean {
  return ArrayBuffer.isView(data) && data.buffer instanceof SharedArrayBuffer;
}

function sharedBuffer(bytes: number): ArrayBufferLike {
  try {
    const buffer = new SharedArrayBuffer(bytes);
    weigh(buffer, bytes);
    return buffer;
  } catch {
    throw new RangeError(`share: cannot allocate ${bytes} bytes of shared memory`);
  }
}

export function allocateShared(_caller: string, dtype: DType, length: number): TypedArray {
  return new storage[dtype as 'int8'](sharedBuffer(length * sizeOf(dtype)), 0, length);
}

/**
 * Copies an array into shared memory, where a pool's workers read it, and any view of it, in place.
 * An array that is there already is returned as it is.
 *
 * @example
 * share(ones([3])).data.buffer instanceof SharedArrayBuffer; // => true
 * @throws {TypeError} For a `generic` array, which no shared memory can hold.
 * @throws {RangeError} If the memory cannot be had.
 */
export function share<X extends ArrayOrLazy>(x: X): NDArray<DTypeOf<X>>;
export function share(given: unknown): NDArray {
  const x = toInput('share', 'x', given);
  const { dtype, shape, order, length } = x;
  if (dtype === 'generic')
    throw wrongKind('share', 'x', 'of a typed dtype; use array(x) or astype', x);
  if (x instanceof NDArray && isShared(x)) return x;
  const shared = wrap(dtype, allocateShared('share', dtype, length), shape, order);
  writeInto('share', expressionOf(x), shared);
  return shared;
}

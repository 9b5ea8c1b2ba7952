/** Puts the arrays of a call where workers can read them. */
import type { TypedArray } from '../../core/dtypes.js';
import { isArrayInput, isOptions, toNDArray } from '../../core/input.js';
import { NDArray } from '../../core/ndarray.js';
import { withoutRepeats } from '../../core/overlap.js';
import { isShared, share } from './share.js';

const CALLER = 'pool.reduce';
/** A smaller argument travels in the message itself. */
const LEAST_SHARED = 2 ** 16;

const sent = new WeakSet<ArrayBufferLike>();
let total = 0;

/** The size of all the shared buffers that have been readied for workers, each counted once. */
export function sentBytes(): number {
  return total;
}

/** A copy by `copy` that holds each element of a broadcast view once. */
function copyOnce(x: NDArray, copy: (x: NDArray) => NDArray): NDArray {
  const { shape, strides, offset } = withoutRepeats(x);
  return copy(new NDArray(x.dtype, x.data, shape, strides, offset, x.order)).broadcastTo(x.shape);
}

/** `x`, or else a copy of it, in shared memory. */
export function inSharedMemory(x: NDArray): NDArray {
  const shared = isShared(x) ? x : copyOnce(x, share);
  const { buffer } = shared.data as TypedArray;
  if (!sent.has(buffer)) total += buffer.byteLength;
  sent.add(buffer);
  return shared;
}

/** Applies `convert` to an argument that is an array, or to the arrays among the options. */
function mapArrays(value: unknown, convert: (x: NDArray) => NDArray): unknown {
  if (isArrayInput(value)) return convert(toNDArray(CALLER, 'each argument', value));
  if (!isOptions(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      key === 'dims' ? structuredClone(item) : mapArrays(item, convert),
    ]),
  );
}

function isSmall(x: NDArray): boolean {
  return x.length < LEAST_SHARED;
}

/** An argument or the options in a form that a message carries, with typed arrays in shared memory. */
export function sendable(value: unknown): unknown {
  return mapArrays(value, (x) =>
    x.dtype === 'generic' || (isSmall(x) && !isShared(x))
      ? copyOnce(x, (own) => own.copy())
      : inSharedMemory(x),
  );
}

/** The value as it is now, but for its large arrays, for a call that has to wait. */
export function snapshot(value: unknown): unknown {
  return mapArrays(value, (x) => (isSmall(x) ? x.copy() : x));
}

/** Whether the value is or holds a large array that is not in shared memory. */
export function needsCopy(value: unknown): boolean {
  if (isOptions(value)) return Object.values(value).some(needsCopy);
  if (!isArrayInput(value)) return false;
  const x = toNDArray(CALLER, 'each argument', value);
  return !isSmall(x) && !isShared(x);
}

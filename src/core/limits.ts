/**
 * Limits on plain arrays, strings and sets. A typed array that cannot be had is an error, but a
 * JavaScript heap that runs out ends the process, so these are checked before anything is made.
 */
import { type DType, isBig } from './dtypes.js';
import { wrongValue } from './errors.js';
import type { Shape } from './shape.js';

/** V8 makes a longer new plain array a hash table, which takes minutes to fill or ends the process. */
export const MOST_GENERIC = 2 ** 25;
/** Nor does one grow longer than this. Past it, an array is a `length` with holes. */
const LONGEST_PLAIN = 2 ** 27;
/** The most that a `Map` or a `Set` holds. */
const MOST_DISTINCT = 2 ** 24;

/** Any heap has room for this, so its size is not even asked. */
const FEW_BYTES = 2 ** 24;
/** The size of the heap where the runtime does not tell it. */
const USUAL_HEAP = 2 ** 32;
/** What a plain array takes beside its elements. */
const ROW_BYTES = 56;
/** What a bigint of 64 bits takes in one. */
export const BIGINT_BYTES = 32;

/** The part of V8's heap that is only for new objects. */
const YOUNG_BYTES = 48 * 2 ** 20;

let roomBytes: number | undefined;

function heapBytes(): number {
  const v8 = globalThis.process?.getBuiltinModule?.('v8');
  return v8 ? v8.getHeapStatistics().heap_size_limit - YOUNG_BYTES : USUAL_HEAP;
}

/** Throws unless `bytes` fit in three quarters of the heap. `what` is the thing that needs them. */
export function checkHeap(caller: string, what: string, bytes: number): void {
  if (bytes <= FEW_BYTES) return;
  roomBytes ??= Math.max(FEW_BYTES, 0.75 * heapBytes());
  if (bytes <= roomBytes) return;
  const [needed, room] = [Math.ceil(bytes / 2 ** 20), Math.floor(roomBytes / 2 ** 20)];
  throw new RangeError(
    `${caller}: ${what} must fit in the JavaScript heap, which has room for ${room} MiB; got about ${needed} MiB`,
  );
}

/** Throws unless nested plain arrays of `shape` can be made, for elements of `dtype`. */
export function checkPlainArrays(caller: string, name: string, shape: Shape, dtype: DType): void {
  let rows = 0;
  let items = 1;
  let longest = 0;
  for (let dim = 0; dim < shape.length && items > 0; dim++) {
    rows += items;
    items *= shape[dim];
    longest = Math.max(longest, shape[dim]);
  }
  if (longest > MOST_GENERIC)
    throw wrongValue(caller, name, 'at most 2^25 long as a plain array', longest);
  // V8 copies a row when it first holds a fraction, so one row counts twice.
  const bytes = rows * ROW_BYTES + items * (isBig(dtype) ? BIGINT_BYTES : 8) + 8 * longest;
  checkHeap(caller, name, bytes);
}

/** Throws for a plain array that is too long to have its elements. */
export function checkPlainLength(
  caller: string,
  name: string,
  { length }: ArrayLike<unknown>,
): void {
  if (length > LONGEST_PLAIN)
    throw wrongValue(caller, `the length of ${name}`, 'at most 2^27 for a plain array', length);
}

/** Throws unless a `Map` or a `Set` can grow to `count` entries, of about `bytes` each. */
export function checkDistinct(caller: string, what: string, count: number, bytes: number): void {
  if (count > MOST_DISTINCT) throw wrongValue(caller, what, 'at most 2^24', count);
  checkHeap(caller, what, count * bytes);
}

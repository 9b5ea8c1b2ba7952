/** Where windows, scans and element-wise functions write, whose results are as large as their input. */
import type { View } from '../core/copy.js';
import {
  type Data,
  type DType,
  isFloat,
  sizeOf,
  storage,
  type TypedArray,
} from '../core/dtypes.js';
import { allocate } from '../core/memory.js';
import type { NDArray } from '../core/ndarray.js';
import type { Order } from '../core/shape.js';
import { produce, type Target } from './result.js';

/**
 * Clearing a large buffer takes as long as a fast kernel does, and Node can leave that out. No one
 * sees the old bytes: a result is handed over only once all of it has been written.
 */
function allocateUncleared(caller: string, dtype: DType, length: number): Data {
  const bytes = length * sizeOf(dtype);
  if (dtype === 'generic' || bytes < 65536) return allocate(caller, dtype, length);
  try {
    const raw = globalThis.Buffer?.allocUnsafeSlow(bytes);
    if (raw?.buffer.byteLength === bytes) return new storage[dtype](raw.buffer, 0, length);
  } catch {
    // `allocate` reports it.
  }
  return allocate(caller, dtype, length);
}

function mayOverlap(a: TypedArray, b: TypedArray): boolean {
  // Two SharedArrayBuffer objects can be the same memory.
  const isShared = ({ buffer }: TypedArray): boolean =>
    buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
  if (a.buffer !== b.buffer && !(isShared(a) && isShared(b))) return false;
  return a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
}

/**
 * As `produce`, but `fill` writes straight into `out` where nothing can go wrong on the way: a float
 * holds any result, and `inputs`, which is `undefined` if users' code runs, are typed and elsewhere.
 */
export function produceLarge(
  target: Target,
  natural: DType,
  order: Order,
  inputs: readonly NDArray[] | undefined,
  fill: (result: View) => void,
): NDArray {
  const { out } = target;
  const isApart = (x: NDArray): boolean =>
    x.dtype !== 'generic' && !mayOverlap(x.data as TypedArray, out?.data as TypedArray);
  if (!(out && isFloat(out.dtype) && inputs?.every(isApart)))
    return produce(target, natural, order, fill, allocateUncleared);
  if (out.length > 0) fill(out);
  return out;
}

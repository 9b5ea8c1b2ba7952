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
import { type Expression, isColumn, isExact, type Leaf, nodesOf } from '../core/lazy/expression.js';
import { allocate } from '../core/memory.js';
import type { NDArray } from '../core/ndarray.js';
import { type Order, sameShape } from '../core/shape.js';
import { adviseHugePages } from '../kernels/engine/current.js';
import { produce, type Target } from './result.js';

/** What a result is computed from. */
export interface Origin {
  readonly expressions: readonly Expression[];
  /** Each element of the result depends only on those at its own position, which are read first. */
  readonly pointwise?: boolean;
}

/**
 * Clearing a large buffer takes as long as a fast kernel does, and Node can leave that out. No one
 * sees the old bytes: a result is handed over only once all of it has been written.
 */
export function allocateUncleared(caller: string, dtype: DType, length: number): Data {
  const bytes = length * sizeOf(dtype);
  if (dtype === 'generic' || bytes < 65536) return allocate(caller, dtype, length);
  let data: TypedArray | undefined;
  try {
    const raw = globalThis.Buffer?.allocUnsafeSlow(bytes);
    if (raw?.buffer.byteLength === bytes) data = new storage[dtype](raw.buffer, 0, length);
  } catch {
    // `allocate` reports it.
  }
  data ??= allocate(caller, dtype, length);
  adviseHugePages(data);
  return data;
}

function mayOverlap(a: TypedArray, b: TypedArray): boolean {
  // Two SharedArrayBuffer objects can be the same memory.
  const isShared = ({ buffer }: TypedArray): boolean =>
    buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
  if (a.buffer !== b.buffer && !(isShared(a) && isShared(b))) return false;
  return a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
}

function isSameView(leaf: Leaf, out: NDArray): boolean {
  const { data, offset, shape, strides } = leaf;
  return (
    data === out.data &&
    offset === out.offset &&
    sameShape(shape, out.shape) &&
    sameShape(strides, out.strides)
  );
}

/** Whether reading can neither throw, nor run a user's code, nor see what has been written to `out`. */
function isSafeBeside(out: NDArray, { expressions, pointwise }: Origin): boolean {
  return nodesOf(expressions).every((node) => {
    if (node.kind !== 'leaf') return !isExact(node);
    if (node.dtype === 'generic' || isColumn(node.data)) return false;
    return (
      (pointwise && isSameView(node, out)) ||
      !mayOverlap(node.data as TypedArray, out.data as TypedArray)
    );
  });
}

/**
 * As `produce`, but `fill` writes straight into `out` where nothing can go wrong on the way. `origin`
 * is `undefined` if `fill` does more than read those expressions, such as to call a user's function.
 */
export function produceLarge(
  target: Target,
  natural: DType,
  order: Order,
  origin: Origin | undefined,
  fill: (result: View) => void,
): NDArray {
  const { out } = target;
  const holdsAnyResult =
    out && (isFloat(out.dtype) || (out.dtype === 'bool' && natural === 'bool'));
  if (!(holdsAnyResult && origin && isSafeBeside(out, origin)))
    return produce(target, natural, order, fill, allocateUncleared);
  if (out.length > 0) fill(out);
  return out;
}

import { type DType, isBig, sizeOf, storage } from '../core/dtypes.js';
import { NDArray } from '../core/ndarray.js';
import { reach } from '../core/shape.js';
import { LEAST_FOR_SIMD } from './backend-simd.js';
import type { Call } from './definition.js';

/**
 * Most 64-bit integers are small, and bigint arithmetic is a hundred times slower than a SIMD kernel.
 * So where every element fits its low 32 or 16 bits, this gives the same call on a view of those.
 */
export function narrowed(call: Call): Call {
  const { x, dtype, definition } = call;
  const suits =
    isBig(dtype) && definition.numeric && definition.mergeable && call.resultDtype !== 'generic';
  if (!suits || x.length < LEAST_FOR_SIMD) return call;
  const first = reach(x, -1);
  const span = reach(x, 1) + 1 - first;
  if (span > 8 * x.length) return call;
  const { buffer, byteOffset } = x.data as BigInt64Array;
  const words = new Int32Array(buffer, byteOffset + 8 * first, 2 * span);
  const signs = dtype === 'int64' ? -1 : 0;
  let bits = 0;
  for (let i = 0; i < words.length; i += 2) {
    const sign = (words[i] >> 31) & signs;
    if (words[i + 1] !== sign) return call;
    bits |= words[i] ^ sign;
  }
  if (bits < 0) return call;
  // The narrower the dtype, the longer a lane whose sum is sure to be exact in float64.
  const narrow = bits < 2 ** 15 ? 'int16' : 'int32';
  const step = 8 / sizeOf(narrow);
  const data = new storage[narrow](buffer, byteOffset + 8 * first, step * span);
  const strides = x.strides.map((stride) => stride * step);
  return {
    ...call,
    dtype: narrow,
    x: new NDArray<DType>(narrow, data, x.shape, strides, (x.offset - first) * step, x.order),
  };
}

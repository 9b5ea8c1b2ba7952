/**
 * Moves numbers between a strided buffer of any dtype and float64 scratch.
 *
 * A loop that has seen more than four kinds of typed array runs ten times slower, and closures of
 * one factory share what they have seen. So each kind has a loop of its own here, alike to the
 * letter, and every other loop in the package can be written once, for float64.
 */
import { cast, rangeOf } from './cast.js';
import { type Data, type DType, dtypeOfData, isBig, isFloat, type NumberArray } from './dtypes.js';

/** Reads `n` elements, `stride` apart from `offset`, into `to` from `at`. */
export type Reader = (
  n: number,
  data: NumberArray,
  stride: number,
  offset: number,
  to: Float64Array,
  at: number,
) => void;

export const readers: Record<Exclude<DType, 'generic'>, Reader> = {
  float64(n, data, stride, offset, to, at) {
    if (stride === 1 && n > 64) to.set(data.subarray(offset, offset + n), at);
    else for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  float32(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  int8(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  int16(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  int32(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  uint8(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  uint8c(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  uint16(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  uint32(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = data[offset + i * stride];
  },
  bool(n, data, stride, offset, to, at) {
    for (let i = 0; i < n; i++) to[at + i] = +(data[offset + i * stride] !== 0);
  },
  int64: readBig,
  uint64: readBig,
};

function readBig(...[n, data, stride, offset, to, at]: Parameters<Reader>): void {
  const { buffer, byteOffset, length } = data;
  if (n < 8 || length === 0) {
    for (let i = 0; i < n; i++) to[at + i] = Number(data[offset + i * stride]);
    return;
  }
  // Adding the two halves rounds once, as `Number` does, and makes no bigint.
  const words = new Int32Array(buffer, byteOffset, 2 * length);
  const isSigned = dtypeOfData(data) === 'int64';
  for (let i = 0, low = 2 * offset; i < n; i++, low += 2 * stride)
    to[at + i] = (isSigned ? words[low + 1] : words[low + 1] >>> 0) * 2 ** 32 + (words[low] >>> 0);
}

/** Writes `n` numbers of `from`, starting at `at`, to places `stride` apart from `offset`. */
export type Writer<From = Float64Array> = (
  n: number,
  from: From,
  at: number,
  offset: number,
  stride: number,
) => void;

/** A writer of any values, each through `cast`. */
export function castingWriterOf(
  caller: string,
  dtype: DType,
  data: Data,
): Writer<ArrayLike<unknown>> {
  return (n, from, at, offset, stride) => {
    for (let i = 0; i < n; i++) data[offset + i * stride] = cast(caller, from[at + i], dtype);
  };
}

/** A writer into `data` that follows the rules of `cast`. */
export function writerOf(caller: string, dtype: DType, data: Data): Writer {
  const put: Writer = (n, from, at, offset, stride) => {
    if (stride === 1 && n > 32) (data as NumberArray).set(from.subarray(at, at + n), offset);
    else if (dtype === 'float64')
      for (let i = 0; i < n; i++) data[offset + i * stride] = from[at + i];
    else if (dtype === 'float32')
      for (let i = 0; i < n; i++) data[offset + i * stride] = from[at + i];
    else for (let i = 0; i < n; i++) data[offset + i * stride] = from[at + i];
  };
  if (isFloat(dtype)) return put;
  const putEach = castingWriterOf(caller, dtype, data);
  if (dtype === 'generic' || isBig(dtype)) return putEach;
  const [lowest, beyond] = dtype === 'bool' ? [0, 2] : rangeOf(dtype);
  return (n, from, at, offset, stride) => {
    // A typed array stores whole numbers within its range as `cast` would, and much faster.
    let plain = true;
    for (let i = at; i < at + n && plain; i++) {
      plain = from[i] >= lowest && from[i] < beyond && Number.isInteger(from[i]);
    }
    (plain ? put : putEach)(n, from, at, offset, stride);
  };
}

/** float16, which is read as float32. */
import { type Data, isFloat16Array } from '../dtypes.js';
import type { Encoded } from '../encoded.js';
import type { NDArray } from '../ndarray.js';

/** The bits of a `Float16Array`. */
export function bitsOfFloat16(data: unknown): Uint16Array | undefined {
  if (!isFloat16Array(data)) return undefined;
  const { buffer, byteOffset, length } = data as Uint16Array;
  return new Uint16Array(buffer, byteOffset, length);
}

/** The value of every pattern of bits: a sign, five of exponent, and ten of fraction. */
function tabulate(): Float32Array {
  const values = new Float32Array(65536);
  for (let bits = 0; bits < 32768; bits++) {
    const [exponent, fraction] = [bits >> 10, bits & 1023];
    const finite = exponent ? (1024 + fraction) * (1 << (exponent - 1)) : fraction;
    values[bits] = exponent < 31 ? finite / 2 ** 24 : fraction ? NaN : Infinity;
    values[bits + 32768] = -values[bits];
  }
  return values;
}

let table: Float32Array | undefined;

export function copyFloat16(
  bits: Uint16Array,
  start: number,
  count: number,
  to: Data,
  at: number,
): void {
  table ??= tabulate();
  const values = table;
  for (let i = 0; i < count; i++) to[at + i] = values[bits[start + i]];
}

/** The values of a `uint16` array of bits. */
export function fromFloat16(caller: string, bits: NDArray): Encoded {
  const { data, shape, strides, offset, order } = bits;
  const copy: Encoded['data']['copy'] = (...run) =>
    copyFloat16(bits.checkIntact(caller, 'an input').data as Uint16Array, ...run);
  return { dtype: 'float32', data: { length: data.length, copy }, shape, strides, offset, order };
}

/** float16, which is read as float32. */
import { isFloat16Array } from '../dtypes.js';

/** The bits of a `Float16Array`. */
export function bitsOfFloat16(data: unknown): Uint16Array | undefined {
  if (!isFloat16Array(data)) return undefined;
  const { buffer, byteOffset, length } = data as Uint16Array;
  return new Uint16Array(buffer, byteOffset, length);
}

/** The value of a sign, five bits of exponent, and ten of fraction. */
export function float16Of(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = exponent ? (1024 + fraction) * (1 << (exponent - 1)) : fraction;
  const size = exponent < 31 ? finite / 2 ** 24 : fraction ? NaN : Infinity;
  return bits >> 15 ? -size : size;
}

/** The bits of a NaN. */
export const FLOAT16_NAN = 0x7e00;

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

/** The nearest float16, with ties to even; or the value itself, where that would overflow or underflow. */
export function nearFloat16(value: number): number {
  const size = Math.abs(value);
  let spacing = 2 ** -24;
  while (spacing < 32 && size >= 2048 * spacing) spacing *= 2;
  // From 2^52 on float64 has only whole numbers, so the sum rounds the size to whole spacings.
  const near = (size / spacing + 2 ** 52 - 2 ** 52) * spacing;
  return near > 0 && near <= 65504 ? Math.sign(value) * near : value;
}

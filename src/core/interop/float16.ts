/** float16, which is read as float32. */
import type { Data } from '../dtypes.js';

/** The bits of a `Float16Array`, or of its polyfill. Few runtimes have the class, so the tag tells. */
export function bitsOfFloat16(data: unknown): Uint16Array | undefined {
  const store = data as Uint16Array | undefined;
  if ((store?.[Symbol.toStringTag] as unknown) !== 'Float16Array' || !store) return undefined;
  return new Uint16Array(store.buffer, store.byteOffset, store.length);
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

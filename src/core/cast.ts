import { type Data, type DType, isBig, isFloat, sizeOf } from './dtypes.js';
import { describe } from './errors.js';

/** The element at a buffer index, as users see it. */
export function elementAt(dtype: DType, data: Data, index: number): unknown {
  return dtype === 'bool' ? data[index] !== 0 : data[index];
}

/** Whether `skipNaN` leaves the value out. */
export function isMissing(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value);
}

/** The value as a number, or `undefined` where it is of a kind that has none. */
export function numberOf(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  if (value === null || value === undefined) return NaN;
  return typeof value === 'boolean' || typeof value === 'bigint' ? Number(value) : undefined;
}

/** The lowest value of an integer dtype, and the first above its highest. Both are exact. */
export function rangeOf(dtype: DType): [lowest: number, beyond: number] {
  const values = 2 ** (8 * sizeOf(dtype));
  return dtype[0] === 'i' ? [-values / 2, values / 2] : [0, values];
}

/** What to write into a buffer of `dtype` for `value`. Nothing wraps round or turns into 0. */
export function cast(caller: string, value: unknown, dtype: DType): unknown {
  if (dtype === 'generic') return value;
  const number = numberOf(value);
  if (number === undefined) {
    throw new TypeError(
      `${caller}: cannot store ${describe(value)} in ${dtype}, which takes numbers`,
    );
  }
  if (isFloat(dtype)) return number;
  if (Number.isNaN(number)) {
    throw new RangeError(
      `${caller}: cannot store ${describe(value)} in ${dtype}; a missing value or an empty lane needs a float dtype`,
    );
  }
  if (dtype === 'bool') return number === 0 ? 0 : 1;
  const whole = typeof value === 'bigint' ? value : Math.trunc(number);
  const [lowest, beyond] = rangeOf(dtype);
  if (dtype === 'uint8c' || (whole >= lowest && whole < beyond)) {
    return isBig(dtype) ? BigInt(whole) : Number(whole);
  }
  throw new RangeError(
    `${caller}: cannot store ${describe(value)} in ${dtype}, which takes ${BigInt(lowest)} to ${BigInt(beyond) - 1n}`,
  );
}

/**
 * The value as an element of `dtype`, or NaN, which equals nothing, where the dtype cannot hold it.
 * With `rounds`, the nearest float32 will do, unless that is an overflow or an underflow.
 */
export function asElement(value: unknown, dtype: DType, rounds: boolean): unknown {
  if (dtype === 'generic') return value;
  if (typeof value === 'boolean') return dtype === 'bool' ? +value : NaN;
  if (typeof value !== 'number' && typeof value !== 'bigint') return NaN;
  const number = Number(value);
  const [lowest, beyond] = rangeOf(dtype);
  if (isBig(dtype)) {
    const isWhole = typeof value === 'bigint' || Number.isInteger(value);
    return isWhole && value >= lowest && value < beyond ? BigInt(value) : NaN;
  }
  if (typeof value === 'bigint' && !(Number.isFinite(number) && BigInt(number) === value))
    return NaN;
  if (dtype === 'float64') return number;
  if (dtype === 'float32') {
    const near = Math.fround(number);
    return near === number || (rounds && near !== 0 && Number.isFinite(near)) ? near : NaN;
  }
  return Number.isInteger(number) && number >= lowest && number < beyond ? number : NaN;
}

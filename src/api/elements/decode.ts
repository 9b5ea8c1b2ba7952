import { type Check, checkFinite, checkOptions } from '../../core/checks.js';
import type { TypedArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { ArrayOrLazy } from '../../core/input.js';
import type { LazyArray } from '../../core/lazy/lazy-array.js';
import { isRow } from '../../core/nested.js';
import { decoded } from '../../dispatch/elements/decode.js';
import { checkSize } from '../../dispatch/elements/define.js';
import { lazyOf } from '../../dispatch/elements/evaluate.js';
import { standInOf } from '../../dispatch/formula/stand-in.js';
import { expressionOf, toInput } from '../../dispatch/read/input.js';
import type { StandInOr } from '../types.js';
import type { FloatOf } from './types.js';

type Fill = number | bigint | null;

/** How the values of an array were packed. */
export interface DecodeOptions {
  /** The stored value, or values, that stand for a missing one. `null` is none. */
  missing?: Fill | readonly Fill[] | TypedArray | undefined;
  /** Default 1. */
  scale?: number | undefined;
  /** Default 0. */
  offset?: number | undefined;
}

/** Each takes two of the 1,000 operations that an expression may have. */
const MOST_FILLS = 256;

const checkMissing: Check<(number | bigint)[]> = (caller, name, value) => {
  const fills = isRow(value) ? value : [value];
  if (fills.length > MOST_FILLS)
    throw new RangeError(
      `${caller}: ${name} must have at most ${MOST_FILLS} values; got ${fills.length}`,
    );
  return Array.from(fills).flatMap((fill) => {
    if (typeof fill === 'number' || typeof fill === 'bigint') return fill;
    // What a reader gives for a file that declares no fill value.
    if (fill === null) return [];
    throw wrongKind(caller, name, 'a number, a bigint or a list of them', value);
  });
};

/**
 * A lazy array of `x * scale + offset`, with NaN where `x` is `missing`. That is cast to the dtype of
 * `x` first, and one that the dtype cannot hold matches nothing. The result is `float32` for
 * `float32` data, else `float64`.
 *
 * @example
 * const packed = Int16Array.of(100, -32768, 300);
 * array(decode(packed, { missing: -32768, scale: 0.5, offset: 200 })).toArray(); // => [250, NaN, 350]
 * @throws {TypeError} If `x` is not an array, or an option is unknown or not a number.
 * @throws {RangeError} If `scale` or `offset` is not finite, or `missing` has over 256 values.
 */
export function decode<X extends ArrayOrLazy>(
  x: X,
  options?: DecodeOptions,
): StandInOr<X, LazyArray<FloatOf<X>>>;
export function decode(x: unknown, options?: unknown): unknown {
  const checks = { missing: checkMissing, scale: checkFinite, offset: checkFinite };
  const packing = checkOptions('decode', options, checks);
  const standIn = standInOf(x);
  if (standIn) {
    const own = standIn.tracer.adopt('decode', 'x', standIn);
    return standIn.tracer.standIn(checkSize('decode', decoded(own, packing)));
  }
  const input = toInput('decode', 'x', x);
  const expression = checkSize('decode', decoded(expressionOf(input), packing));
  return lazyOf(expression, input.shape, input.order);
}

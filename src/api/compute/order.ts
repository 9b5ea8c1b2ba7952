import { checkBoolean, checkFunction, checkString } from '../../core/checks.js';
import { wrongValue } from '../../core/errors.js';
import * as engine from '../reductions/order.js';
import { checkArray, checkNumber, numberRule, plainError, readOptions } from './checks.js';
import { vectorOf } from './input.js';
import type { Accessor, List, Reading, Trailing } from './types.js';

/** The option of `quantile` and `midsummary`. */
export interface SortedOption {
  /** A promise that the values are ascending. */
  sorted?: boolean;
}

/** The options of `truncmean`. */
export interface TruncmeanOptions<Item = number> extends SortedOption {
  accessor?: Accessor<Item>;
  /** Blend the results for the floor and the ceiling of `length * discard`. */
  interpolate?: boolean;
}

const dtype = 'float64';
const method = 'averaged_inverted_cdf';
const checkUnit = /* @__PURE__ */ numberRule('a number from 0 to 1', (p) => p >= 0 && p <= 1);
const checkHalf = /* @__PURE__ */ numberRule('a number from 0 to 0.5', (p) => p >= 0 && p <= 0.5);

/**
 * The mean without a fraction, or a whole number, of the values at each end; `null` when empty.
 * Replaces compute-truncmean.
 *
 * @example
 * truncmean([2, 4, 5, 3, 8, 2, 4, 4, 100, 0], 0.1); // => 4
 * @throws {RangeError} If `discard` is neither from 0 to 0.5 nor a whole number up to half the length.
 * @throws {TypeError} For an argument or option of the wrong kind, or a string among the values.
 */
export function truncmean<Item = number>(
  arr: List<Item>,
  discard: number,
  ...options: Reading<Item, TruncmeanOptions<Item>>
): number | null;
export function truncmean(arr: unknown, discard: number, ...options: unknown[]): number | null {
  const caller = 'truncmean';
  const list = checkArray(caller, 'arr', arr);
  checkNumber(caller, 'discard', discard);
  if (discard < 0 || discard > (Number.isInteger(discard) ? list.length / 2 : 0.5)) {
    const takes = `a fraction from 0 to 0.5, or a whole number up to half of ${list.length}`;
    throw wrongValue(caller, 'discard', takes, discard);
  }
  const { sorted, accessor, interpolate } = readOptions(caller, options, {
    sorted: checkBoolean,
    accessor: checkFunction,
    interpolate: checkBoolean,
  });
  if (list.length === 0) return null;
  const values = vectorOf(list, accessor);
  return engine.trimmedMean(values, discard, { sorted, interpolate, dtype }).get();
}

/**
 * The quantile `p` by the method `averaged_inverted_cdf`, in constant time with `sorted`. Replaces
 * compute-quantile.
 *
 * @example
 * quantile([4, 3, 5, 1, 2], 0.25); // => 2
 * @throws {TypeError} If `p` is not from 0 to 1, for an argument or option of the wrong kind, or a
 * string among the values.
 */
export function quantile(arr: List, p: number, ...options: Trailing<SortedOption>): number {
  const caller = 'quantile';
  const values = vectorOf(checkArray(caller, 'arr', arr));
  checkUnit(caller, 'p', p);
  // The original checks `method`, and then has only the one.
  const { sorted } = readOptions(caller, options, { sorted: checkBoolean, method: checkString });
  return engine.quantile(values, p, { sorted, method, dtype }).get();
}

/**
 * The mean of the quantiles `p` and `1 - p`: the midrange at 0, the midhinge at 0.25 and the median
 * at 0.5. Replaces compute-midsummary.
 *
 * @example
 * midsummary([1, 2, 4, 9], 0); // => 5
 * @throws {TypeError} If `p` is not from 0 to 0.5, for an argument or option of the wrong kind, or a
 * string among the values.
 */
export function midsummary(arr: List, p: number, ...options: Trailing<SortedOption>): number {
  const caller = 'midsummary';
  const values = vectorOf(checkArray(caller, 'arr', arr));
  checkHalf(caller, 'p', p);
  // The original takes any falsy value for false.
  const { sorted } = readOptions(caller, options, {
    sorted: (_caller, name, value) => checkBoolean(caller, name, value || false),
  });
  return engine.midsummary(values, p, { sorted, method, dtype }).get();
}

/**
 * The mean of the values between the fifth and the seventh octile. Replaces compute-umidmean.
 *
 * @example
 * umidmean([1, 2, 3, 4, 5, 6, 7, 8]); // => 6.5
 * @throws {Error} For fewer than 6 values.
 * @throws {TypeError} For an argument of the wrong kind, or a string among the values.
 */
export function umidmean(arr: List, ...rest: [] | [sorted: boolean]): number {
  const caller = 'umidmean';
  const values = vectorOf(checkArray(caller, 'arr', arr));
  const sorted = rest.length > 0 && checkBoolean(caller, 'sorted', rest[0]);
  if (values.length < 6) throw plainError(caller, 'arr', 'of length 6 or more', arr);
  return engine.upperMidmean(values, { sorted, dtype }).get();
}

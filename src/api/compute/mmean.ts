import { checkBoolean, checkFunction } from '../../core/checks.js';
import type { NumberArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { movingMean } from '../windows/windows.js';
import { checkArray, checkSize, plainError, readOptions } from './checks.js';
import { vectorOf } from './input.js';
import { checkWritable, numbersOf, store } from './output.js';
import type { Accessor, List, Reading } from './types.js';

/** The options of `mmean`. */
export interface MmeanOptions<Item = number> {
  /** With `false`, the means replace the contents of the array. */
  copy?: boolean;
  accessor?: Accessor<Item>;
}

/**
 * The mean of each window. With `copy: false` it overwrites and shortens `arr`, and returns it; a
 * typed array cannot shrink, so the result is a view of its start. Replaces compute-mmean.
 *
 * @example
 * mmean([1, 3, 5, 9], 2); // => [2, 4, 7]
 * @throws {Error} If `window` is longer than `arr`.
 * @throws {TypeError} If `window` is not a whole number of 1 or more, for an argument or option of
 * the wrong kind, or a string among the values.
 */
export function mmean<Typed extends NumberArray>(
  arr: Typed,
  window: number,
  options: MmeanOptions & { copy: false },
): Typed;
export function mmean<Item = number>(
  arr: List<Item>,
  window: number,
  ...options: Reading<Item, MmeanOptions<Item>>
): number[];
export function mmean(arr: unknown, window: number, ...options: unknown[]): unknown {
  const caller = 'mmean';
  const list = checkArray(caller, 'arr', arr);
  checkSize(caller, 'window', window);
  const checks = { copy: checkBoolean, accessor: checkFunction };
  const { copy = true, accessor } = readOptions(caller, options, checks);
  if (window > list.length) {
    throw plainError(caller, 'window', `at most the length of arr, ${list.length}`, window);
  }
  const values = vectorOf(list, accessor);
  if (!copy && !Array.isArray(list)) {
    return movingMean.assign(values, window, list.subarray(0, list.length - window + 1));
  }
  const means = movingMean(values, window, { dtype: 'float64' });
  if (copy) return numbersOf(means);
  checkWritable(caller, 'arr', list);
  if (!Reflect.set(list, 'length', means.length)) {
    throw wrongKind(caller, 'arr', 'able to shrink', arr);
  }
  return store(means, list);
}

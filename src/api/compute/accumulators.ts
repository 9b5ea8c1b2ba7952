import { dtypeOfData, holdsNumbers } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { type Accumulator, incrMinMax, incrSum, incrVariance } from '../windows/accumulators.js';
import { checkSize, isArrayLike } from './checks.js';
import type { Writable } from './types.js';

/**
 * An accumulator of the sum of the last `window` values. Replaces compute-incrmsum.
 *
 * @example
 * const total = incrmsum(3);
 * [2, 3, 2, -2, 9].map((value) => total(value)); // => [2, 5, 7, 3, 9]
 * @throws {TypeError} If `window` is not a whole number of 1 or more. The accumulator throws one for
 * a string or an object.
 */
export function incrmsum(window: number): Accumulator {
  return incrSum({ window: checkSize('incrmsum', 'window', window) });
}

/**
 * An accumulator of the unbiased variance of the last `window` values, which is 0 for one value.
 * Replaces compute-incrmvariance.
 *
 * @example
 * const spread = incrmvariance(3);
 * [2, 4, 0].map((value) => spread(value)); // => [0, 2, 4]
 * @throws {TypeError} If `window` is not a whole number of 1 or more. The accumulator throws one for
 * a string or an object.
 */
export function incrmvariance(window: number): Accumulator {
  const spread = incrVariance({ window: checkSize('incrmvariance', 'window', window) });
  let held = 0;
  return ((...given: number[]) => {
    const result = given.length > 0 ? spread(given[0]) : spread();
    if (given.length > 0 && held < window) held++;
    return held === 1 ? 0 : result;
  }) as Accumulator;
}

function checkPair(caller: string, out: unknown): Writable {
  const dtype = dtypeOfData(out) ?? 'generic';
  const fits =
    isArrayLike(out) &&
    (dtype === 'generic' ? !Object.isFrozen(out) : holdsNumbers(dtype) && out.length >= 2);
  if (fits) return out;
  throw wrongKind(caller, 'out', 'a writable array with room for two numbers', out);
}

/**
 * An accumulator of `[min, max]` of the last `window` values, in the same array each time. Both are
 * NaN while a NaN is in the window. Replaces stdlib's stats-incr-mminmax.
 *
 * @example
 * const range = incrmminmax(2);
 * [5, 1, 3].map((value) => [...range(value)]); // => [[5, 5], [1, 5], [1, 3]]
 * @throws {TypeError} If `window` is not a whole number of 1 or more, or `out` cannot hold two
 * numbers. The accumulator throws one for a string or an object.
 */
export function incrmminmax(window: number): Accumulator<[min: number, max: number]>;
export function incrmminmax<Out extends Writable<number>>(
  out: Out,
  window: number,
): Accumulator<Out>;
export function incrmminmax(...args: unknown[]): Accumulator<Writable> {
  const caller = 'incrmminmax';
  const out = args.length > 1 ? checkPair(caller, args.shift()) : [0, 0];
  const range = incrMinMax({ window: checkSize(caller, 'window', args[0]), out: [0, 0] });
  return ((...given: number[]) => {
    const pair = given.length > 0 ? range(given[0]) : range();
    if (!pair) return null;
    out[0] = pair[0];
    out[1] = pair[1];
    return out;
  }) as Accumulator<Writable>;
}

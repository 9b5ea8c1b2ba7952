import { cast, numberOf } from '../../core/cast.js';
import {
  type Checks,
  checkBoolean,
  checkNonNegative,
  checkOptions,
  checkPositiveCount,
} from '../../core/checks.js';
import { type DType, dtypeOfData } from '../../core/dtypes.js';
import { wrongKind, wrongValue } from '../../core/errors.js';
import { spreadKernel } from '../../kernels/windows/moments.js';
import type { SeriesKernel } from '../../kernels/windows/slider.js';
import { compensatedSumKernel, extremeKernel, sumKernel } from '../../kernels/windows/sums.js';
import type { SpreadOptions } from '../reductions/variance.js';

/** The options of every accumulator. */
export interface AccumulatorOptions {
  /** How many of the latest values count; all by default. A NaN that is skipped still takes a place. */
  window?: number | undefined;
  skipNaN?: boolean | undefined;
}

/** Adds a value and returns the statistic; with no argument only returns it, or `null` before the first value. */
export interface Accumulator<T = number> {
  (value: number | null | undefined): T;
  (): T | null;
}

type Pair = { [index: number]: number; readonly length: number };

interface Settings {
  readonly caller: string;
  readonly window: number;
  readonly skipNaN: boolean;
}

/** A window up to this long gets all its memory at once. A longer one takes it as the values come. */
const FIRST_CAPACITY = 1024;
/** A longer one could never fill, which is better said at once. */
const LONGEST_WINDOW = 2 ** 32;

function settingsOf<Own>(
  caller: string,
  options: unknown,
  own: Checks<Own>,
): Settings & Partial<Own> {
  const checks = { window: checkPositiveCount, skipNaN: checkBoolean, ...own };
  const given = checkOptions<Own>(caller, options, checks);
  const settings = { caller, window: Infinity, skipNaN: false, ...given };
  if (settings.window > LONGEST_WINDOW && settings.window < Infinity)
    throw wrongValue(caller, 'window', 'at most 2^32', settings.window);
  return settings;
}

function checkValue(caller: string, value: unknown): number {
  const number = numberOf(value);
  if (number === undefined) throw wrongKind(caller, 'value', 'a number, null or undefined', value);
  if (typeof value === 'bigint' && !Number.isSafeInteger(number))
    throw wrongValue(caller, 'value', 'a safe integer', value);
  return number;
}

function accumulatorOf(
  { caller, window, skipNaN }: Settings,
  kernel: SeriesKernel<unknown>,
): Accumulator {
  const slider = kernel.slider({ caller, window, minCount: kernel.fewest ?? 0 }, FIRST_CAPACITY);
  const [values, results] = [new Float64Array(1), new Float64Array(1)];
  const samples = { valid: new Uint8Array(1), values, others: values };
  let started = false;
  slider.reset(0);
  return ((...given: unknown[]) => {
    if (given.length > 0) {
      values[0] = checkValue(caller, given[0]);
      samples.valid[0] = skipNaN && Number.isNaN(values[0]) ? 0 : 1;
      slider.push(samples, 1, results);
      started = true;
    }
    return started ? results[0] : null;
  }) as Accumulator;
}

function sumAccumulator(caller: string, options: unknown, divides: boolean): Accumulator {
  const settings = settingsOf(caller, options, {});
  const kernelFor = settings.window < Infinity ? sumKernel : compensatedSumKernel;
  return accumulatorOf(settings, kernelFor(divides));
}

/**
 * An accumulator of the sum. A value that has left the window leaves no trace.
 *
 * @example
 * const total = incrSum({ window: 2 });
 * [1e20, 1, 2].map((value) => total(value)); // => [1e20, 1e20, 3]
 * @throws {RangeError} If `window` is not a whole number from 1 to 2^32.
 * @throws {TypeError} For an unknown option. The accumulator throws one for a string or an object.
 */
export function incrSum(options?: AccumulatorOptions): Accumulator {
  return sumAccumulator('incrSum', options, false);
}

/**
 * An accumulator of the mean.
 *
 * @example
 * const average = incrMean();
 * [average(), average(2), average(4)]; // => [null, 2, 3]
 * @throws {RangeError} If `window` is not a whole number from 1 to 2^32.
 * @throws {TypeError} For an unknown option. The accumulator throws one for a string or an object.
 */
export function incrMean(options?: AccumulatorOptions): Accumulator {
  return sumAccumulator('incrMean', options, true);
}

/**
 * An accumulator of the variance, which is NaN for `correction` (default 1) or fewer values.
 *
 * @example
 * const spread = incrVariance({ window: 2 });
 * [2, 4, 4].map((value) => spread(value)); // => [NaN, 2, 0]
 * @throws {RangeError} If `window` is not a whole number from 1 to 2^32, or `correction` is negative.
 * @throws {TypeError} For an unknown option. The accumulator throws one for a string or an object.
 */
export function incrVariance(options?: AccumulatorOptions & SpreadOptions): Accumulator {
  const settings = settingsOf('incrVariance', options, { correction: checkNonNegative });
  return accumulatorOf(settings, spreadKernel(settings.correction ?? 1, false, 'float64'));
}

function checkPair(caller: string, name: string, value: unknown): Pair {
  const takes = 'a writable plain or typed array with room for two values';
  if (!dtypeOfData(value) || (Object.isFrozen(value) && Array.isArray(value)))
    throw wrongKind(caller, name, takes, value);
  if (!Array.isArray(value) && (value as Pair).length < 2)
    throw wrongValue(caller, name, takes, value);
  return value as Pair;
}

/**
 * An accumulator of `[min, max]`: a new array each time, or `out` where that is given.
 *
 * @example
 * const range = incrMinMax({ window: 2 });
 * [5, 1, 3].map((value) => range(value)); // => [[5, 5], [1, 5], [1, 3]]
 * @throws {RangeError} If `window` is not a whole number from 1 to 2^32, or `out` is too short.
 * @throws {TypeError} For an unknown option. The accumulator throws one for a string or an object.
 */
export function incrMinMax<Out extends Pair = [min: number, max: number]>(
  options?: AccumulatorOptions & { out?: Out },
): Accumulator<Out> {
  const settings = settingsOf('incrMinMax', options, { out: checkPair });
  const { caller, skipNaN, out } = settings;
  const dtype = dtypeOfData(out ?? []) as DType;
  const least = accumulatorOf(settings, extremeKernel(-1));
  const greatest = accumulatorOf(settings, extremeKernel(1));
  return ((...given: unknown[]) => {
    if (given.length > 0) {
      const value = checkValue(caller, given[0]);
      // A value that `out` cannot hold is refused before it enters the window.
      if (!(skipNaN && Number.isNaN(value))) cast(caller, value, dtype);
      least(value);
      greatest(value);
    }
    if (least() === null) return null;
    const pair = out ?? [0, 0];
    pair[0] = cast(caller, least(), dtype) as number;
    pair[1] = cast(caller, greatest(), dtype) as number;
    return pair;
  }) as Accumulator<Out>;
}

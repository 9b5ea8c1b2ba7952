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
import { spreadFold } from '../../kernels/folds/moments.js';
import { meanFold, sumFold } from '../../kernels/folds/sum.js';
import { growingSlider } from '../../kernels/windows/growing.js';
import { MovingExtreme } from '../../kernels/windows/moving-extreme.js';
import { MovingSpread } from '../../kernels/windows/moving-spread.js';
import { MovingSum } from '../../kernels/windows/moving-sum.js';
import { runningFold } from '../../kernels/windows/running-fold.js';
import { RunningExtreme } from '../../kernels/windows/scan.js';
import type { Slider, WindowSpec } from '../../kernels/windows/slider.js';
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

function specOf<Own>(
  caller: string,
  options: unknown,
  own: Checks<Own>,
): WindowSpec & Partial<Own> {
  const checks = { window: checkPositiveCount, skipNaN: checkBoolean, ...own };
  return {
    caller,
    window: Infinity,
    skipNaN: false,
    ...checkOptions<Own>(caller, options, checks),
  };
}

/** Feeds one value at a time to the sliders, which leave a result each for `report`. */
function accumulatorOf<T>(
  { caller }: WindowSpec,
  sliders: Slider[],
  report: (results: Float64Array) => T,
  admit?: (value: number) => void,
): Accumulator<T> {
  const value = new Float64Array(1);
  const results = new Float64Array(sliders.length);
  let started = false;
  for (const slider of sliders) slider.reset(0);
  return ((...given: unknown[]) => {
    if (given.length > 0) {
      const number = numberOf(given[0]);
      if (number === undefined)
        throw wrongKind(caller, 'value', 'a number, null or undefined', given[0]);
      if (typeof given[0] === 'bigint' && !Number.isSafeInteger(number))
        throw wrongValue(caller, 'value', 'a safe integer', given[0]);
      admit?.(number);
      value[0] = number;
      for (let i = 0; i < sliders.length; i++) sliders[i].push(1, value, 0, results, i);
      started = true;
    }
    return started ? report(results) : null;
  }) as Accumulator<T>;
}

const only = (results: Float64Array): number => results[0];

function sumAccumulator(caller: string, options: unknown, divides: boolean): Accumulator {
  const spec = specOf(caller, options, {});
  const fold = divides ? meanFold : sumFold;
  const slider =
    spec.window < Infinity
      ? growingSlider(spec, (part) => new MovingSum(part, divides))
      : runningFold(fold, spec.skipNaN);
  return accumulatorOf(spec, [slider], only);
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
  const spec = specOf('incrVariance', options, { correction: checkNonNegative });
  const { window, skipNaN, correction = 1 } = spec;
  const slider =
    window < Infinity
      ? growingSlider(spec, (part) => new MovingSpread(part, correction, false))
      : runningFold(spreadFold(correction, false), skipNaN);
  return accumulatorOf(spec, [slider], only);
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
  const spec = specOf('incrMinMax', options, { out: checkPair });
  const { caller, window, skipNaN, out } = spec;
  const dtype = dtypeOfData(out ?? []) as DType;
  const sliders = ([-1, 1] as const).map((sign) =>
    window < Infinity
      ? growingSlider(spec, (part) => new MovingExtreme(part, sign))
      : new RunningExtreme(skipNaN, sign),
  );
  const report = (results: Float64Array): Out => {
    const min = cast(caller, results[0], dtype) as number;
    const max = cast(caller, results[1], dtype) as number;
    const pair = out ?? [min, max];
    pair[0] = min;
    pair[1] = max;
    return pair as Out;
  };
  // A value that `out` cannot hold is refused before it enters the window.
  return accumulatorOf(spec, sliders, report, (value) =>
    skipNaN && Number.isNaN(value) ? undefined : cast(caller, value, dtype),
  );
}

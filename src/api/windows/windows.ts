import { checkNonNegative } from '../../core/checks.js';
import { isBig } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import { bindPerLane } from '../../dispatch/argument.js';
import { needsExactSum } from '../../dispatch/options.js';
import type { SeriesCall } from '../../dispatch/series/call.js';
import { defineSeries } from '../../dispatch/series/define.js';
import type { Sign } from '../../kernels/folds/extreme.js';
import { exactMean, exactSum } from '../../kernels/folds/sum.js';
import { exactKernel } from '../../kernels/windows/exact.js';
import { spreadKernel } from '../../kernels/windows/moments.js';
import { quantileKernel } from '../../kernels/windows/quantile.js';
import { fastSlider, type SeriesKernel } from '../../kernels/windows/slider.js';
import { extremeKernel, sumKernel } from '../../kernels/windows/sums.js';
import {
  checkMethod,
  checkNotList,
  checkProbability,
  type QuantileOptions,
} from '../reductions/order.js';
import type { SpreadOptions } from '../reductions/variance.js';
import type { Series, WindowOptions } from './types.js';

type Window<O extends 'accumulate' | 'float' | 'same', Own = unknown> = Series<
  O,
  [window: number],
  WindowOptions & Own
>;

function defineMovingSpread(name: string, root: boolean): Window<'float', SpreadOptions> {
  return defineSeries({
    name,
    output: 'float',
    args: ['window'],
    options: { correction: checkNonNegative },
    kernel: ({ options, dtype }) =>
      spreadKernel((options as SpreadOptions).correction ?? 1, root, dtype),
  });
}

function defineMovingExtreme(name: string, sign: Sign): Window<'same'> {
  return defineSeries({
    name,
    output: 'same',
    args: ['window'],
    kernel({ dtype }) {
      if (!isBig(dtype)) return extremeKernel(sign);
      // An extreme cannot be subtracted, but it is a quantile.
      const plain = quantileKernel({ dtype, method: 'lower', pFor: () => +(sign > 0) }, undefined);
      return { ...plain, fast: fastSlider('exactExtreme', [], sign) };
    },
  });
}

function quantileOf(call: SeriesCall, given: unknown): SeriesKernel<unknown> {
  const { method = 'linear' } = call.options as QuantileOptions;
  let [least, greatest] = [1, 0];
  const pFor = bindPerLane(call, 'p', checkNotList(call.caller, given), (caller, name, value) => {
    const p = checkProbability(caller, name, value);
    [least, greatest] = [Math.min(least, p), Math.max(greatest, p)];
    return p;
  }) as (lane: number) => number;
  const dtype = isBig(call.dtype) && isBig(call.resultDtype) ? call.dtype : 'float64';
  return quantileKernel({ dtype, method, pFor }, least === greatest ? least : undefined);
}

/**
 * The sum of each window along the last dimension. A value that has left a window leaves no trace.
 *
 * @example
 * movingSum([0.5, 1e20, 1, 2], 2).toArray(); // => [1e20, 1e20, 3]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingSum: Window<'accumulate'> = /* @__PURE__ */ defineSeries({
  name: 'movingSum',
  output: 'accumulate',
  args: ['window'],
  kernel: (call) =>
    needsExactSum(call)
      ? exactKernel(exactSum, call.dtype, fastSlider('exactSum'))
      : sumKernel(false),
});

/**
 * The mean of each window along the last dimension.
 *
 * @example
 * movingMean([1, NaN, 3, 5, 7], 2).toArray(); // => [NaN, NaN, 4, 6]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingMean: Window<'float'> = /* @__PURE__ */ defineSeries({
  name: 'movingMean',
  output: 'float',
  args: ['window'],
  kernel: (call) =>
    isBig(call.dtype)
      ? exactKernel(exactMean, call.dtype, fastSlider('exactMean', [true]))
      : sumKernel(true),
});

/**
 * The variance of each window along the last dimension: exactly 0 for a constant one.
 *
 * @example
 * movingVariance([7, 9, 4, 4], 2).toArray(); // => [2, 12.5, 0]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingVariance: Window<'float', SpreadOptions> = /* @__PURE__ */ defineMovingSpread(
  'movingVariance',
  false,
);

/**
 * The standard deviation of each window along the last dimension.
 *
 * @example
 * movingStdev([1, 3, 9], 2, { correction: 0 }).toArray(); // => [1, 3]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingStdev: Window<'float', SpreadOptions> = /* @__PURE__ */ defineMovingSpread(
  'movingStdev',
  true,
);

/**
 * The smallest value of each window along the last dimension.
 *
 * @example
 * movingMin([6, 2, 8, 5], 2).toArray(); // => [2, 2, 5]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingMin: Window<'same'> = /* @__PURE__ */ defineMovingExtreme('movingMin', -1);

/**
 * The largest value of each window along the last dimension.
 *
 * @example
 * movingMax([6, 2, 8, 5], 2).toArray(); // => [6, 8, 8]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingMax: Window<'same'> = /* @__PURE__ */ defineMovingExtreme('movingMax', 1);

/**
 * The median of each window along the last dimension.
 *
 * @example
 * movingMedian([10, 30, 80], 3, { partial: true }).toArray(); // => [10, 20, 30]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingMedian: Window<'float'> = /* @__PURE__ */ defineSeries({
  name: 'movingMedian',
  output: 'float',
  args: ['window'],
  kernel: (call) => quantileOf(call, 0.5),
});

/**
 * The quantile `p` of each window along the last dimension; with an `NDArray`, one `p` a lane.
 *
 * @example
 * movingQuantile([0, 4, 8, 0], 3, 0.75).toArray(); // => [6, 6]
 * @throws {RangeError} If `window` does not fit the lane, or `p` is not from 0 to 1.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingQuantile: Series<
  'float',
  [window: number, p: number | NDArray],
  WindowOptions & Pick<QuantileOptions, 'method'>
> = /* @__PURE__ */ defineSeries({
  name: 'movingQuantile',
  output: 'float',
  args: ['window', 'p'],
  options: { method: checkMethod },
  kernel: quantileOf,
});

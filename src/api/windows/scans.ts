import { isBig } from '../../core/dtypes.js';
import { needsExactProduct, needsExactSum } from '../../dispatch/options.js';
import { defineSeries } from '../../dispatch/series/define.js';
import { exactExtreme, type Sign } from '../../kernels/folds/extreme.js';
import { exactProduct } from '../../kernels/folds/product.js';
import { exactSum } from '../../kernels/folds/sum.js';
import { exactKernel } from '../../kernels/windows/exact.js';
import { runningProductKernel, runningSumKernel } from '../../kernels/windows/scans.js';
import { fastSlider } from '../../kernels/windows/slider.js';
import { extremeKernel } from '../../kernels/windows/sums.js';
import type { Series } from './types.js';

function defineRunningExtreme(name: string, sign: Sign): Series<'same'> {
  return defineSeries({
    name,
    output: 'same',
    kernel: ({ dtype }) =>
      isBig(dtype)
        ? exactKernel(exactExtreme(sign), dtype, fastSlider('exactExtreme', [], sign), 1)
        : extremeKernel(sign),
  });
}

/**
 * The running sum along the last dimension. With `skipNaN` it carries over a NaN.
 *
 * @example
 * cumsum([1, NaN, 3], { skipNaN: true }).toArray(); // => [1, 1, 4]
 * @throws {RangeError} If `dim` is out of range, or a result does not fit its dtype.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const cumsum: Series<'accumulate'> = /* @__PURE__ */ defineSeries({
  name: 'cumsum',
  output: 'accumulate',
  kernel: (call) =>
    needsExactSum(call)
      ? exactKernel(exactSum, call.dtype, fastSlider('exactSum'))
      : runningSumKernel(),
});

/**
 * The running product along the last dimension.
 *
 * @example
 * cumprod([2, 3, 4]).toArray(); // => [2, 6, 24]
 * @throws {RangeError} If `dim` is out of range, or a result does not fit its dtype.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const cumprod: Series<'accumulate'> = /* @__PURE__ */ defineSeries({
  name: 'cumprod',
  output: 'accumulate',
  kernel: (call) =>
    needsExactProduct(call)
      ? exactKernel(exactProduct, call.dtype, fastSlider('exactProduct'))
      : runningProductKernel(),
});

/**
 * The running minimum along the last dimension.
 *
 * @example
 * cummin([3, 4, 1]).toArray(); // => [3, 3, 1]
 * @throws {RangeError} If `dim` is out of range, or a result does not fit its dtype.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const cummin: Series<'same'> = /* @__PURE__ */ defineRunningExtreme('cummin', -1);

/**
 * The running maximum along the last dimension.
 *
 * @example
 * cummax([3, 4, 1]).toArray(); // => [3, 4, 4]
 * @throws {RangeError} If `dim` is out of range, or a result does not fit its dtype.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const cummax: Series<'same'> = /* @__PURE__ */ defineRunningExtreme('cummax', 1);

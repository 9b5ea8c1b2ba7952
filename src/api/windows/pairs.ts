import { checkNonNegative } from '../../core/checks.js';
import { defineSeries } from '../../dispatch/series/define.js';
import { covarianceKernel } from '../../kernels/windows/moments.js';
import type { SpreadOptions } from '../reductions/variance.js';
import type { WindowOfPairs } from './types.js';

/**
 * The covariance of each window of two arrays, which broadcast together. `skipNaN` leaves out a pair
 * in which either is NaN.
 *
 * @example
 * movingCovariance([1, 3, 7], [2, 6, 4], 2).toArray(); // => [4, -4]
 * @throws {RangeError} If `window` does not fit the lane, or the shapes do not broadcast.
 * @throws {TypeError} If both are zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingCovariance: WindowOfPairs<Pick<SpreadOptions, 'correction'>> =
  /* @__PURE__ */ defineSeries({
    name: 'movingCovariance',
    output: 'float',
    inputs: 2,
    args: ['window'],
    options: { correction: checkNonNegative },
    kernel: (call) => covarianceKernel((call.options as SpreadOptions).correction ?? 1, false),
  });

/**
 * Pearson's correlation of each window of two arrays: from -1 to 1, or NaN where either is constant.
 *
 * @example
 * movingCorrelation([1, 3, 7, 7], [2, 6, 4, 5], 2).toArray(); // => [1, -1, NaN]
 * @throws {RangeError} If `window` does not fit the lane, or the shapes do not broadcast.
 * @throws {TypeError} If both are zero-dimensional, for an unknown option, or a string among the elements.
 */
export const movingCorrelation: WindowOfPairs = /* @__PURE__ */ defineSeries({
  name: 'movingCorrelation',
  output: 'float',
  inputs: 2,
  args: ['window'],
  kernel: () => covarianceKernel(0, true),
});

import { checkNonNegative } from '../../core/checks.js';
import type { ArrayOrLazy } from '../../core/input.js';
import { lastDimByDefault } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { correlationOf, pairedFold, spreadOf } from '../../kernels/folds/moments.js';
import { dotFold } from '../../kernels/folds/products.js';
import type { ReductionOfSeveral } from '../types.js';
import type { SpreadOptions } from './variance.js';

type OfTwo<Own = unknown> = ReductionOfSeveral<'float', [b: ArrayOrLazy], [], Own>;

/**
 * The sum of the products of two arrays, which broadcast together, along the last dimension by
 * default. An empty lane gives 0.
 *
 * @example
 * dot([[1, 2], [3, 4]], [10, 1]).toArray(); // => [12, 34]
 * @throws {RangeError} If the shapes do not broadcast, or a dimension is out of range.
 * @throws {TypeError} For zero-dimensional inputs, an unknown option, or a string or object among the elements.
 */
export const dot: OfTwo = /* @__PURE__ */ defineReduction({
  name: 'dot',
  output: 'float',
  inputs: 2,
  mergeable: true,
  numeric: true,
  dimsOf: lastDimByDefault,
  builtIn: () => dotFold,
});

/**
 * The covariance of two arrays, which broadcast together. NaN for `correction` or fewer pairs.
 *
 * @example
 * covariance([1, 2, 3], [2, 4, 9]).get(); // => 3.5
 * @throws {RangeError} If the shapes do not broadcast, `correction` is negative, or a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const covariance: OfTwo<SpreadOptions> = /* @__PURE__ */ defineReduction({
  name: 'covariance',
  output: 'float',
  inputs: 2,
  mergeable: true,
  numeric: true,
  options: { correction: checkNonNegative },
  defaults: { correction: 1 },
  builtIn({ options }) {
    const correction = options.correction as number;
    const fast = { name: 'covariance', parameter: correction };
    return pairedFold(fast, (count, products) => spreadOf(products, count, correction, false));
  },
});

/**
 * Pearson's correlation of two arrays, which broadcast together. It never leaves [-1, 1], and is NaN
 * where the values of either are all equal.
 *
 * @example
 * correlation([1, 2, 3], [30, 20, 10]).get(); // => -1
 * @throws {RangeError} If the shapes do not broadcast, or a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const correlation: OfTwo = /* @__PURE__ */ defineReduction({
  name: 'correlation',
  output: 'float',
  inputs: 2,
  mergeable: true,
  numeric: true,
  builtIn: () =>
    pairedFold({ name: 'correlation' }, (_count, products, a, b) => correlationOf(products, a, b)),
});

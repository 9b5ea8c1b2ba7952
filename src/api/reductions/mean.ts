import { isBig } from '../../core/dtypes.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactMethod } from '../../dispatch/reduce/folds/exact.js';
import { fastExactMean } from '../../kernels/folds/exact.js';
import { weightedMeanFold } from '../../kernels/folds/products.js';
import { exactMean, meanFold } from '../../kernels/folds/sum.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction, WeightOptions } from '../types.js';

/**
 * The mean, finite for finite input even where the sum overflows. An empty lane gives NaN.
 *
 * @example
 * mean([1, NaN, 5], { skipNaN: true }).get(); // => 3
 * mean([1, 5], { weights: [3, 1] }).get(); // => 2
 * @throws {RangeError} For a negative, infinite or NaN weight, or if a dimension is out of range, or the result does not fit `dtype`.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const mean: Reduction<'float', [], WeightOptions> = /* @__PURE__ */ defineReduction({
  name: 'mean',
  output: 'float',
  mergeable: true,
  numeric: true,
  weighted: true,
  builtIn({ dtype, options }) {
    if (options.weights) return weightedMeanFold;
    return isBig(dtype) ? exactMethod(reducerOf(exactMean), fastExactMean) : meanFold;
  },
});

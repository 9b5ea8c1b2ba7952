import { isBig } from '../../core/dtypes.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactMean, meanFold } from '../../kernels/folds/sum.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction } from '../types.js';

/**
 * The mean, finite for finite input even where the sum overflows. An empty lane gives NaN.
 *
 * @example
 * mean([1, NaN, 5], { skipNaN: true }).get(); // => 3
 * @throws {RangeError} If a dimension is out of range, or the result does not fit `dtype`.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const mean: Reduction<'float'> = /* @__PURE__ */ defineReduction({
  name: 'mean',
  output: 'float',
  mergeable: true,
  numeric: true,
  builtIn: ({ dtype }) => (isBig(dtype) ? reducerOf(exactMean) : meanFold),
});

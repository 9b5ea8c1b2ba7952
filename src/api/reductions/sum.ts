import { isBig } from '../../core/dtypes.js';
import { needsExactSum } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactProductsOf, foldOfProducts } from '../../dispatch/reduce/folds/derived.js';
import { exactMethod } from '../../dispatch/reduce/folds/exact.js';
import { fastExactSum } from '../../kernels/folds/exact.js';
import { exactSum, exactWeightedSum, sumFold } from '../../kernels/folds/sum.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction, WeightOptions } from '../types.js';

/**
 * The sum, pairwise along every dimension and never narrower than float64. An empty lane gives 0.
 *
 * @example
 * sum([[1, 2], [3, 4]], { dim: 0 }).toArray(); // => [4, 6]
 * @throws {RangeError} For a negative, infinite or NaN weight, or if a 64-bit sum does not fit its dtype, or a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const sum: Reduction<'accumulate', [], WeightOptions> = /* @__PURE__ */ defineReduction({
  name: 'sum',
  output: 'accumulate',
  mergeable: true,
  numeric: true,
  weighted: true,
  builtIn(call) {
    if (!call.options.weights)
      return needsExactSum(call) ? exactMethod(reducerOf(exactSum), fastExactSum) : sumFold;
    const holdsBigints = isBig(call.resultDtype) || call.resultDtype === 'generic';
    const isExact = holdsBigints && needsExactSum({ ...call, laneLength: Infinity });
    return isExact
      ? exactMethod(exactWeightedSum(), fastExactSum, exactProductsOf)
      : foldOfProducts(sumFold);
  },
});

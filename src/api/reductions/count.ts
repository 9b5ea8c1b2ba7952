import { defineReduction } from '../../dispatch/reduce/define.js';
import { counting, foldOfTruths } from '../../dispatch/reduce/folds/derived.js';
import { counter } from '../../kernels/folds/count.js';
import { sumFold } from '../../kernels/folds/sum.js';
import type { Reduction } from '../types.js';

/**
 * The number of elements that take part, so with `skipNaN` the number of valid ones.
 *
 * @example
 * count([1, NaN, 3], { skipNaN: true }).get(); // => 2
 * @throws {RangeError} If a dimension is out of range, or the count does not fit `dtype`.
 * @throws {TypeError} For an unknown option.
 */
export const count: Reduction<'int32'> = /* @__PURE__ */ defineReduction({
  name: 'count',
  output: 'int32',
  mergeable: true,
  builtIn: ({ dtype }) => (dtype === 'generic' ? counter(() => true) : counting),
});

/**
 * The number of truthy elements, so NaN does not count.
 *
 * @example
 * countNonzero([0, 3, NaN, -1]).get(); // => 2
 * @throws {RangeError} If a dimension is out of range, or the count does not fit `dtype`.
 * @throws {TypeError} For an unknown option.
 */
export const countNonzero: Reduction<'int32'> = /* @__PURE__ */ defineReduction({
  name: 'countNonzero',
  output: 'int32',
  mergeable: true,
  builtIn: ({ dtype }) => (dtype === 'generic' ? counter(Boolean) : foldOfTruths(sumFold)),
});

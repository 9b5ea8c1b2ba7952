import { defineReduction } from '../../dispatch/reduce/define.js';
import { logSumExpFold } from '../../kernels/folds/exponentials.js';
import type { Reduction } from '../types.js';

/**
 * The logarithm of the sum of the exponentials, without overflow. An empty lane gives `-Infinity`.
 *
 * @example
 * logSumExp([1000, 1000]).get(); // => 1000 + Math.LN2
 * @throws {RangeError} If a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const logSumExp: Reduction<'float'> = /* @__PURE__ */ defineReduction({
  name: 'logSumExp',
  output: 'float',
  mergeable: true,
  numeric: true,
  builtIn: ({ dtype, resultDtype }) => logSumExpFold(dtype === 'float32' && resultDtype === dtype),
});

import { needsExactProduct } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactMethod } from '../../dispatch/reduce/folds/exact.js';
import { fastExactProduct } from '../../kernels/folds/exact.js';
import { exactProduct, productFold } from '../../kernels/folds/product.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction } from '../types.js';

/**
 * The product. It overflows only if the whole product does. An empty lane gives 1.
 *
 * @example
 * prod([2, 3, 7]).get(); // => 42
 * @throws {RangeError} If a 64-bit product does not fit its dtype, or a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const prod: Reduction<'accumulate'> = /* @__PURE__ */ defineReduction({
  name: 'prod',
  output: 'accumulate',
  mergeable: true,
  numeric: true,
  builtIn: (call) =>
    needsExactProduct(call) ? exactMethod(reducerOf(exactProduct), fastExactProduct) : productFold,
});

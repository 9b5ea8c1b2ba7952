import { isBig } from '../../core/dtypes.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactMethod } from '../../dispatch/reduce/folds/exact.js';
import { fastExactExtreme } from '../../kernels/folds/exact.js';
import { exactExtreme, extremeFold, type Sign } from '../../kernels/folds/extreme.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction } from '../types.js';

function defineExtreme(name: string, sign: Sign): Reduction<'same'> {
  const fold = extremeFold(sign);
  const exact = exactMethod(reducerOf(exactExtreme(sign)), fastExactExtreme(sign));
  return defineReduction({
    name,
    output: 'same',
    mergeable: true,
    numeric: true,
    builtIn: ({ dtype }) => (isBig(dtype) ? exact : fold),
  });
}

/**
 * The smallest, with NaN and signed zeros as in `Math.min`. An empty lane gives NaN.
 *
 * @example
 * min([[3, 9], [4, 1]], { dim: 1 }).toArray(); // => [3, 1]
 * @throws {RangeError} For an empty lane with an integer result, or a dimension out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const min: Reduction<'same'> = /* @__PURE__ */ defineExtreme('min', -1);

/**
 * The largest, with NaN and signed zeros as in `Math.max`. An empty lane gives NaN.
 *
 * @example
 * max([[3, 9], [4, 1]], { dim: 1 }).toArray(); // => [9, 4]
 * @throws {RangeError} For an empty lane with an integer result, or a dimension out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const max: Reduction<'same'> = /* @__PURE__ */ defineExtreme('max', 1);

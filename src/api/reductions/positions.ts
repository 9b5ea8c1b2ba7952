import { isBig } from '../../core/dtypes.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactMethod } from '../../dispatch/reduce/folds/exact.js';
import { fastExactCandidate } from '../../kernels/folds/exact.js';
import type { Sign } from '../../kernels/folds/extreme.js';
import { exactPosition, positionFold } from '../../kernels/folds/position.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction } from '../types.js';

function definePosition(name: 'argmin' | 'argmax', sign: Sign): Reduction<'index'> {
  const fold = positionFold(sign);
  return defineReduction({
    name,
    output: 'index',
    mergeable: true,
    numeric: true,
    builtIn: ({ dtype }) =>
      isBig(dtype) ? exactMethod(reducerOf(exactPosition(sign)), fastExactCandidate(name)) : fold,
  });
}

/**
 * The position of the first smallest value, or of the first NaN unless those are skipped. Over
 * several dimensions it is the row-major position in the lane. An empty lane gives -1.
 *
 * @example
 * argmin([4, 9, 1, 9]).get(); // => 2
 * @throws {RangeError} If a dimension is out of range, or the position does not fit `dtype`.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const argmin: Reduction<'index'> = /* @__PURE__ */ definePosition('argmin', -1);

/**
 * The position of the first largest value, or of the first NaN unless those are skipped. Over
 * several dimensions it is the row-major position in the lane. An empty lane gives -1.
 *
 * @example
 * argmax([4, 9, 1, 9]).get(); // => 1
 * @throws {RangeError} If a dimension is out of range, or the position does not fit `dtype`.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const argmax: Reduction<'index'> = /* @__PURE__ */ definePosition('argmax', 1);

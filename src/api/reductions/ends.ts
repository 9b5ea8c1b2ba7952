import { checkCount } from '../../core/checks.js';
import { holdsNumbers } from '../../core/dtypes.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactMethod } from '../../dispatch/reduce/folds/exact.js';
import { endFold, endOfAnything } from '../../kernels/folds/end.js';
import { fastExactCandidate } from '../../kernels/folds/exact.js';
import type { Reduction } from '../types.js';

type End = Reduction<'same', [], unknown, [], unknown>;

function defineEnd(name: 'first' | 'last', backward: boolean): End {
  const fold = endFold(backward);
  return defineReduction({
    name,
    output: 'same',
    mergeable: true,
    options: { minCount: checkCount },
    builtIn({ dtype }) {
      if (holdsNumbers(dtype)) return fold;
      const plain = endOfAnything(
        backward,
        (value) => dtype === 'generic' || typeof value === 'bigint',
      );
      return dtype === 'generic' ? plain : exactMethod(plain, fastExactCandidate(name));
    },
  });
}

/**
 * The first element that takes part, in row-major order and of any kind. An empty lane gives NaN.
 *
 * @example
 * first([NaN, 4, 7], { skipNaN: true }).get(); // => 4
 * @throws {RangeError} For an empty lane with an integer result, or a dimension out of range.
 * @throws {TypeError} For an unknown option.
 */
export const first: End = /* @__PURE__ */ defineEnd('first', false);

/**
 * The last element that takes part, in row-major order and of any kind. An empty lane gives NaN.
 *
 * @example
 * last(['a', 'b', null], { skipNaN: true }).get(); // => 'b'
 * @throws {RangeError} For an empty lane with an integer result, or a dimension out of range.
 * @throws {TypeError} For an unknown option.
 */
export const last: End = /* @__PURE__ */ defineEnd('last', true);

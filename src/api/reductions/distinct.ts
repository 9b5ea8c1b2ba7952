import { checkCount } from '../../core/checks.js';
import { withEngine } from '../../dispatch/order/fast.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import type { Context, Method } from '../../dispatch/reduce/definition.js';
import { commonest, counterOf } from '../../kernels/distinct/distinct.js';
import type { Lane } from '../../kernels/lanes/lane.js';
import type { Reduction } from '../types.js';

function methodOf(name: 'mode' | 'countDistinct', { dtype, laneLength }: Context): Method {
  const count = counterOf(name, dtype, laneLength);
  const givesMode = name === 'mode';
  const reduce = (lane: Lane): unknown =>
    givesMode ? commonest(name, count(lane)) : count(lane).size;
  return withEngine({ kind: 'reducer', reduce }, () => ({ kind: 'countValues', givesMode }));
}

/**
 * The commonest value, and the least of any that tie. It takes strings too. An empty lane gives NaN.
 *
 * @example
 * mode([3, 1, 3, 1, 2]).get(); // => 1
 * mode(['oak', 'ash', 'oak']).get(); // => 'oak'
 * @throws {RangeError} For an empty lane with an integer result, or over 2^24 different `generic` values.
 * @throws {TypeError} For an unknown option, or an object among the elements.
 */
export const mode: Reduction<'same', [], unknown, [], unknown> = /* @__PURE__ */ defineReduction({
  name: 'mode',
  output: 'same',
  options: { minCount: checkCount },
  builtIn: (context) => methodOf('mode', context),
});

/**
 * The number of different values, as in a `Set`: the two zeros are one value, and so is NaN.
 *
 * @example
 * countDistinct([3, 1, 3, NaN, NaN]).get(); // => 3
 * @throws {RangeError} If a dimension is out of range, or for over 2^24 different `generic` values.
 * @throws {TypeError} For an unknown option.
 */
export const countDistinct: Reduction<'int32'> = /* @__PURE__ */ defineReduction({
  name: 'countDistinct',
  output: 'int32',
  builtIn: (context) => methodOf('countDistinct', context),
});

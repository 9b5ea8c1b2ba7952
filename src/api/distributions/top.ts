import { checkBoolean, numberCheck } from '../../core/checks.js';
import { wrongValue } from '../../core/errors.js';
import type { ArrayOrLazy, ItemOf } from '../../core/input.js';
import { create, type NDArray } from '../../core/ndarray.js';
import { lastDimByDefault, later } from '../../dispatch/options.js';
import { definitionWith, resolveCall } from '../../dispatch/reduce/call.js';
import { fillTop, type Top } from '../../dispatch/top/top.js';
import type { Result } from '../types.js';

/** The options of `topK`. */
export interface TopOptions {
  /** The dimension along which to look; the last by default. */
  dim?: number | undefined;
  /** `false` finds the smallest. */
  largest?: boolean | undefined;
}

const DEFINITION = /* @__PURE__ */ definitionWith(
  { name: 'topK', output: 'same', dimsOf: lastDimByDefault },
  { dim: later, largest: checkBoolean },
);

/**
 * The `k` largest of each lane and their positions: the best first, and the earlier of a tie first. NaN
 * ranks last, also with `largest: false`. The lane is not sorted.
 *
 * @example
 * const { values, indices } = topK([3, 9, NaN, 9, 4], 3);
 * values.toArray(); // => [9, 9, 4]
 * indices.toArray(); // => [1, 3, 4]
 * @throws {RangeError} If `k` is not a whole number up to the length of a lane, or `dim` is out of range.
 * @throws {TypeError} For an unknown option, a zero-dimensional `x`, or a string or object among the elements.
 */
export function topK<X extends ArrayOrLazy>(
  x: X,
  k: number,
  options?: TopOptions,
): {
  values: Result<'same', X, never, never, bigint extends ItemOf<X> ? number | bigint : number>;
  indices: NDArray<'int32'>;
};
export function topK(given: unknown, count: unknown, ...rest: unknown[]): Top {
  const call = resolveCall(DEFINITION, [given, ...rest], false);
  const { caller, x, dims, laneLength, options } = call;
  const k = numberCheck(
    `a whole number up to the lane's ${laneLength} elements`,
    (value) => Number.isInteger(value) && value >= 0 && value <= laneLength,
  )(caller, 'k', count);
  if (laneLength >= 2 ** 31)
    throw wrongValue(caller, 'the length of a lane', 'below 2^31', laneLength);
  const shape = x.shape.with(dims[0], k + 0);
  const values = create(caller, x.dtype, shape, x.order);
  const top = { values, indices: create(caller, 'int32', shape, x.order) };
  if (values.length > 0) fillTop(call, options.largest !== false, top);
  return top;
}

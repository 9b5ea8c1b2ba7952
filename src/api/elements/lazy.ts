import type { ArrayOrLazy, DTypeOf } from '../../core/input.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import { lazyOf } from '../../dispatch/elements/evaluate.js';
import { standInOf } from '../../dispatch/formula/stand-in.js';
import { expressionOf, toInput } from '../../dispatch/read/input.js';
import type { StandInOr } from '../types.js';

/**
 * `x` as a lazy array. An element-wise function of one gives another, and computes nothing. Whatever
 * then reads it does so a block at a time, with no temporary array, and sees `x` as it is by then.
 *
 * @example
 * mean(abs(subtract(lazy([1, 5]), [2, 2]))).get(); // => 2
 * @throws {TypeError} If `x` is not an array.
 */
export function lazy<X extends ArrayOrLazy>(x: X): StandInOr<X, LazyArray<DTypeOf<X>>>;
export function lazy(x: unknown): unknown {
  if (standInOf(x)) return x;
  const input = toInput('lazy', 'x', x);
  return input instanceof LazyArray ? input : lazyOf(expressionOf(input), input.shape, input.order);
}

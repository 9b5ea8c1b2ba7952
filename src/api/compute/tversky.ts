import { checkAttached } from '../../core/buffers.js';
import { checkBoolean } from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import type { NDArray } from '../../core/ndarray.js';
import { isRow } from '../../core/nested.js';
import * as engine from '../reductions/tversky.js';
import { numberRule, plainError, readOptions } from './checks.js';
import { vectorOf } from './input.js';
import type { List, Trailing } from './types.js';

/** The options of `tversky`. */
export interface TverskyOptions {
  /** The weight of the members only in `a`; 1 by default. */
  alpha?: number;
  /** The weight of the members only in `b`; 1 by default. */
  beta?: number;
  /** Use the symmetric form of the index. */
  symmetric?: boolean;
}

const caller = 'tversky';
const checkWeight = /* @__PURE__ */ numberRule(
  'a finite number, 0 or more',
  (weight) => weight >= 0 && weight < Infinity,
);

function membersOf(name: string, set: unknown): string | NDArray {
  if (typeof set === 'string') return set;
  if (!isRow(set)) throw wrongKind(caller, name, 'an array or a string', set);
  checkAttached(caller, name, set);
  return vectorOf(set);
}

/**
 * The Tversky index of two arrays or two strings, taken as sets. Replaces compute-tversky-index.
 *
 * @example
 * tversky([1, 2, 3], [3, 4, 5]); // => 0.2
 * tversky('Harry', 'Hans', { alpha: 0, beta: 1 }); // => 0.5
 * @throws {Error} For one array and one string.
 * @throws {TypeError} For a negative weight, or an argument or option of the wrong kind.
 */
export function tversky(a: string, b: string, ...options: Trailing<TverskyOptions>): number;
export function tversky(
  a: List<unknown>,
  b: List<unknown>,
  ...options: Trailing<TverskyOptions>
): number;
export function tversky(a: unknown, b: unknown, ...options: unknown[]): number {
  const [first, second] = [membersOf('a', a), membersOf('b', b)];
  if (typeof a !== typeof b) {
    throw plainError(caller, 'b', `${typeof a === 'string' ? 'a string' : 'an array'}, as a is`, b);
  }
  const checks = { alpha: checkWeight, beta: checkWeight, symmetric: checkBoolean };
  return engine.tversky(first, second, readOptions(caller, options, checks)).get();
}

import type { ArrayOrLazy } from '../../core/input.js';
import { Groups } from '../../dispatch/groups/groups.js';
import { toLabels } from '../../dispatch/groups/labels.js';
import type { KeyOf, Labels } from './types.js';

export interface GroupsOptions {
  /** Keys ascend, with missing ones last. By default they are in order of first appearance. */
  sort?: boolean | undefined;
  /** The groups wanted, in this order. Other labels are in no group. */
  keys?: ArrayOrLazy | undefined;
  /** A position whose label is `null`, `undefined` or NaN is in no group. */
  skipMissing?: boolean | undefined;
}

/**
 * Sorts positions out by their labels, once, for any number of calls of `groupBy`. `labels` is an array
 * of any rank, or an object of several of one shape, whose keys are then objects.
 *
 * @example
 * const { keys, sizes } = groups(['wet', 'dry', 'wet'], { sort: true });
 * [keys, sizes]; // => [['dry', 'wet'], [1, 2]]
 * @throws {RangeError} If several labels differ in shape, or `keys` has a repeat.
 * @throws {TypeError} If `labels` is not an array or an object of arrays, or for an unknown option.
 */
export function groups<L extends Labels>(labels: L, options?: GroupsOptions): Groups<KeyOf<L>> {
  return new Groups('groups', toLabels('groups', labels), options);
}

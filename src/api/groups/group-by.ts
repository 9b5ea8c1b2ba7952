import type { DType } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { type ArrayOrLazy, type ItemOf, toNDArray } from '../../core/input.js';
import { checkPlainArrays } from '../../core/limits.js';
import type { NDArray } from '../../core/ndarray.js';
import { take } from '../../core/take.js';
import { later } from '../../dispatch/options.js';
import { broadcastInput, type Input, toMask } from '../../dispatch/read/input.js';
import { SegmentCall, stretchesOf } from '../../dispatch/series/segments.js';
import { sortIntoGroups } from '../../kernels/groups/sort.js';
import type {
  AnyReduction,
  ArgsOf,
  DtypeOption,
  OwnOptionsOf,
  ReduceOptions,
  ResultOf,
} from '../types.js';

/** The options of `groupBy`, beside the reduction's own. `dim` is 0 by default. */
export type GroupOptions<Item = unknown, Value = unknown> = Omit<
  ReduceOptions<Item, Value>,
  'dims' | 'keepdims'
>;

/**
 * Any reduction over the positions of `dim` that share a label. `keys` are the labels in order of
 * first appearance, and `values` has `dim` replaced by the groups. An index counts within its group.
 *
 * @example
 * const { keys, values } = groupBy(sum, [1, 2, 3], ['b', 'a', 'b']);
 * [keys, values.toArray()]; // => [['b', 'a'], [4, 2]]
 * @throws {RangeError} If `labels` is not one label for each position of `dim`.
 * @throws {TypeError} If `op` is not a reduction, or for an unknown option; and whatever `op` throws.
 */
export function groupBy<
  Op extends AnyReduction,
  X extends ArrayOrLazy,
  Labels extends ArrayOrLazy,
  D extends DType = never,
  Value = never,
>(
  op: Op,
  x: X,
  labels: Labels,
  ...rest: [
    ...args: ArgsOf<Op>,
    options?: GroupOptions<ItemOf<X>, Value> & OwnOptionsOf<Op> & DtypeOption<D>,
  ]
): { keys: ItemOf<Labels>[]; values: NoInfer<ResultOf<Op, X, D, Value>> };
export function groupBy(
  op: unknown,
  x: unknown,
  labels: unknown,
  ...rest: unknown[]
): { keys: unknown[]; values: unknown } {
  const call = new SegmentCall('groupBy', op, x, rest, { where: later }, 0);
  const { caller, dim } = call;
  const list = toNDArray(caller, 'labels', labels);
  if (list.ndims !== 1 || list.length !== call.x.shape[dim]) {
    throw wrongValue(
      caller,
      'labels',
      `of shape [${call.x.shape[dim]}], one for each position of dimension ${dim}`,
      list,
    );
  }
  checkPlainArrays(caller, 'labels', list.shape, list.dtype);
  const mask =
    call.options.where === undefined
      ? undefined
      : broadcastInput(toMask(caller, call.options.where, call.x.shape), call.x.shape);
  const { keys, positions, places, batches } = sortIntoGroups(list.toArray() as unknown[]);
  const sort = (input: Input): NDArray =>
    take(caller, toNDArray(caller, 'x', input), dim, positions);
  const sorted = call.elements(mask).map(sort);
  const sortedMask = mask && sort(mask);
  const results = call.allocate(keys.length);
  for (const { place, start, count, length } of batches) {
    const stretches = { start, count, length, step: length };
    const where = sortedMask && stretchesOf(sortedMask, dim, stretches);
    call.reduceInto(
      call.partOf(results, place, count),
      sorted.map((input) => stretchesOf(input, dim, stretches)),
      {
        where,
      },
    );
  }
  return { keys, values: take(caller, results, call.resultDim, places) };
}

import type { DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { ArrayOrLazy } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { ChunkPlan } from '../../dispatch/pieces/chunks/plan.js';
import { checkCall } from '../../dispatch/pieces/chunks/request.js';
import { reduceStack } from '../../dispatch/pieces/chunks/stack.js';
import { isStack } from '../../dispatch/pieces/chunks/stack-source.js';
import { transformed } from '../../dispatch/pieces/chunks/unread.js';
import { Watch } from '../../dispatch/pieces/chunks/watch.js';
import { isZarr, type ZarrArray, ZarrSource } from '../../dispatch/pieces/chunks/zarr-source.js';
import type {
  ChunkArguments,
  ChunkResult,
  GroupsOption,
  ReductionOrSeveral,
  Transformed,
} from './types.js';

const CALLER = 'reduceChunks';

/**
 * Reduces a zarrita array, or an iterable or async iterable of arrays stacked along dimension 0,
 * holding only `concurrency` chunks at once, or the chunks of whole lanes where `op` needs those. `op` may
 * be an object of reductions. The result does not depend on how fast chunks arrive.
 *
 * @example
 * (await reduceChunks(mean, [[[1, 2], [3, 4]], [[5, 6]]], { dim: 0 })).toArray(); // => [3, 4]
 * const { keys, values } = await reduceChunks(median, [[1, 5], [3]], { groups: groups(['a', 'b', 'a']) });
 * [keys, values.toArray()]; // => [['a', 'b'], [2, 5]]
 * @throws {TypeError} If `source` is neither kind, or `transform` does not give a lazy array. The promise rejects.
 * @throws {RangeError} If the chunks of whole lanes are needed, and exceed `maxBytes`.
 * @throws {Error} If a read fails: the message names the chunk, and `cause` is the failure. On an abort, the signal's reason.
 */
export async function reduceChunks<
  Op extends ReductionOrSeveral<Op>,
  X extends ArrayOrLazy = NDArray,
  D extends DType = never,
  Value = never,
  G extends GroupsOption = never,
  T extends DType = never,
>(
  op: Op,
  source: ZarrArray | Iterable<X | Promise<X>> | AsyncIterable<X>,
  ...rest: ChunkArguments<Op, D, Value, G, T>
): Promise<NoInfer<ChunkResult<Op, Transformed<X, T>, D, Value, G>>>;
export async function reduceChunks(
  op: unknown,
  source: unknown,
  ...rest: unknown[]
): Promise<unknown> {
  const { request, control, decode, transform, asGiven } = checkCall(CALLER, op, rest);
  const watch = new Watch(CALLER, control);
  if (isZarr(source)) {
    const array = await ZarrSource.open(CALLER, source, decode, watch);
    const plan = new ChunkPlan(request, array, transformed(CALLER, array.standIn, transform));
    return asGiven(await plan.runHere(watch));
  }
  if (isStack(source)) return asGiven(await reduceStack(request, source, transform, watch));
  throw wrongKind(
    CALLER,
    'source',
    'a zarrita array, or an iterable or async iterable of arrays (an array in memory goes to the reduction itself)',
    source,
  );
}

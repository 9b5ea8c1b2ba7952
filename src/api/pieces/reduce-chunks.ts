import { type Check, checkFunction, checkOptions, checkPositiveCount } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { ArrayOrLazy } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { CALLER, ChunkJob, type ChunkOptions } from '../../dispatch/pieces/chunk-job.js';
import { checkMerges } from '../../dispatch/pieces/merger.js';
import { isStack, reduceStack } from '../../dispatch/pieces/stack.js';
import { isZarr, reduceZarr, type ZarrArray } from '../../dispatch/pieces/zarr.js';
import { engineOf } from '../../dispatch/reduce/define.js';
import type {
  AnyReduction,
  ArgsOf,
  DtypeOption,
  OwnOptionsOf,
  ReduceOptions,
  ResultOf,
} from '../types.js';

const checkSignal: Check<AbortSignal> = (caller, name, value) => {
  if (typeof (value as AbortSignal)?.throwIfAborted === 'function') return value as AbortSignal;
  throw wrongKind(caller, name, 'an AbortSignal', value);
};

/**
 * Reduces a zarrita array, or an iterable or async iterable of arrays stacked along dimension 0,
 * holding only `concurrency` chunks at once. The result does not depend on how fast chunks arrive.
 *
 * @example
 * (await reduceChunks(mean, [[[1, 2], [3, 4]], [[5, 6]]], { dim: 0 })).toArray(); // => [3, 4]
 * @throws {TypeError} If the states of `op` do not merge, or `source` is neither kind. The promise rejects.
 * @throws {Error} If a read fails: the message names the chunk, and `cause` is the failure. On an abort, the signal's reason.
 */
export async function reduceChunks<
  Op extends AnyReduction,
  X extends ArrayOrLazy = NDArray,
  D extends DType = never,
  Value = never,
>(
  op: Op,
  source: ZarrArray | Iterable<X | Promise<X>> | AsyncIterable<X>,
  ...rest: [
    ...args: ArgsOf<Op>,
    options?: ReduceOptions<never, Value> & OwnOptionsOf<Op> & DtypeOption<D> & ChunkOptions,
  ]
): Promise<NoInfer<ResultOf<Op, X, D, Value>>>;
export async function reduceChunks(
  op: unknown,
  source: unknown,
  ...rest: unknown[]
): Promise<unknown> {
  const engine = engineOf(CALLER, op);
  checkMerges(CALLER, engine.definition);
  const count = engine.definition.args?.length ?? 0;
  const checks = {
    ...engine.checks,
    signal: checkSignal,
    onProgress: checkFunction,
    concurrency: checkPositiveCount,
  };
  const { signal, onProgress, concurrency, ...options } = checkOptions(CALLER, rest[count], checks);
  const args = Array.from({ length: count }, (_, i) => rest[i]);
  const job = new ChunkJob(engine, args, options, { signal, onProgress, concurrency });
  signal?.throwIfAborted();
  if (isZarr(source)) return reduceZarr(job, source);
  if (isStack(source)) return reduceStack(job, source);
  throw wrongKind(
    CALLER,
    'source',
    'a zarrita array, or an iterable or async iterable of arrays',
    source,
  );
}

import { availableParallelism } from 'node:os';
import { checkOptions, checkPositiveCount } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { type ArrayOrLazy, type ItemOf, isOptions } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { settings } from '../../core/settings.js';
import { MergeTree } from '../../dispatch/pieces/merge-tree.js';
import type { Columns } from '../../dispatch/pieces/merger.js';
import { writeReduction } from '../../dispatch/pieces/portable/reduction.js';
import {
  mapArrays,
  settledOptions,
  writeOptions,
  writeValue,
} from '../../dispatch/pieces/portable/value.js';
import { assemble, lanesThrough, regionOf } from '../../dispatch/pieces/region.js';
import { type Split, splitCall } from '../../dispatch/pieces/split.js';
import { resolveCall } from '../../dispatch/reduce/call.js';
import { definitionOf } from '../../dispatch/reduce/define.js';
import type { Call, Definition } from '../../dispatch/reduce/definition.js';
import { run } from '../../dispatch/reduce/run.js';
import type {
  AnyReduction,
  ArgsOf,
  DtypeOption,
  OwnOptionsOf,
  ReduceOptions,
  ResultOf,
} from '../types.js';
import { holdsGeneric, needsCopy, sendable, sentBytes, snapshot } from './send.js';
import { Threads } from './threads.js';

/** Worker threads that run the built-in reductions and formulas. */
export interface Pool {
  readonly threads: number;
  /** What `op(x, ...args, options)` gives, to within rounding, whatever the number of threads. */
  reduce<Op extends AnyReduction, X extends ArrayOrLazy, D extends DType = never, Value = never>(
    op: Op,
    x: X,
    ...rest: [
      ...args: ArgsOf<Op>,
      options?: ReduceOptions<ItemOf<X>, Value> & OwnOptionsOf<Op> & DtypeOption<D>,
    ]
  ): Promise<NoInfer<ResultOf<Op, X, D, Value>>>;
  /** Lets the calls under way finish, then stops the workers. */
  close(): Promise<void>;
}

const CALLER = 'pool.reduce';
/** Fewer elements take less time than the messages would. */
const LEAST_FOR_WORKERS = 2 ** 20;

function combine(call: Call, { regions, merged }: Split, outcomes: unknown[]): NDArray {
  if (!merged)
    return assemble(
      call,
      regions.map((region, i) => [region, outcomes[i] as NDArray]),
    );
  const whole = regionOf(call.x.shape);
  const lanes = lanesThrough(call, whole);
  const tree = new MergeTree(lanes.merge);
  for (const columns of outcomes) tree.add(columns as Columns);
  return assemble(call, [[whole, lanes.finish(tree.total())]]);
}

/** Checks a call, and that it needs no code of the user's. */
function checkCall(definition: Definition, given: unknown[]): Call {
  const { name, pick } = definition;
  if (definition.custom && !definition.formula) {
    throw new TypeError(
      `${CALLER}: ${name} is a custom reduction with kernels, which cannot cross threads; a formula can`,
    );
  }
  const call = resolveCall(definition, given, false);
  if (!pick(call.dtype).custom) return call;
  throw new TypeError(
    `${CALLER}: ${name} has a registered kernel for ${call.dtype}, which cannot cross threads`,
  );
}

function staysHere({ x, others, dtype }: Call, given: unknown[]): boolean {
  return (
    x.length < LEAST_FOR_WORKERS ||
    dtype === 'generic' ||
    given.some((value) => typeof value === 'function') ||
    [x, ...others].some(holdsGeneric)
  );
}

async function runOnWorkers(
  threads: Threads,
  count: number,
  definition: Definition,
  given: unknown[],
): Promise<NDArray> {
  const sent = sendable(given);
  const call = resolveCall(definition, sent, false);
  const { regions, merged } = splitCall(call);
  const common = {
    op: writeReduction(CALLER, definition),
    values: sent.map((value) =>
      isOptions(value)
        ? writeOptions(CALLER, value, (leaf) => leaf)
        : writeValue(CALLER, value, (leaf) => leaf),
    ),
    simd: settings.simd,
    native: settings.native,
    sentBytes: sentBytes(),
    merged,
  };
  // One task a thread: each has the cost of a message, and of checking the call again.
  const size = Math.ceil(regions.length / count);
  const tasks = Array.from({ length: Math.ceil(regions.length / size) }, (_, i) =>
    threads.run({ ...common, regions: regions.slice(i * size, (i + 1) * size) }),
  );
  // No task is left running behind a failure, where it would hold up `close`.
  await Promise.allSettled(tasks);
  return combine(call, { regions, merged }, (await Promise.all(tasks)).flat());
}

/**
 * A pool of `threads` workers, by default one a core. It needs the `tinypool` package. An idle pool
 * does not keep the process alive.
 *
 * @example
 * const pool = createPool({ threads: 2 });
 * (await pool.reduce(sum, share(ones([2e6])))).get(); // => 2000000
 * await pool.close();
 * @throws {RangeError} If `threads` is not a whole number of 1 or more.
 * @throws {TypeError} For an unknown option. `reduce` rejects with one for a custom kernel.
 */
export function createPool(options?: { threads?: number }): Pool {
  const { threads: count = availableParallelism() } = checkOptions('createPool', options, {
    threads: checkPositiveCount,
  });
  const threads = new Threads(count);
  const running = new Set<Promise<unknown>>();
  let closed = false;
  /** The last of the calls that copy an array. They take turns, so that their copies do not add up. */
  let copying: Promise<unknown> | undefined;

  function start(definition: Definition, given: unknown[]): Promise<NDArray> {
    if (!needsCopy(given)) return runOnWorkers(threads, count, definition, given);
    const held = snapshot(given);
    const begin = (): Promise<NDArray> => runOnWorkers(threads, count, definition, held);
    const result = copying ? copying.then(begin) : begin();
    const release = (): void => {
      if (copying === turn) copying = undefined;
    };
    const turn = result.then(release, release);
    copying = turn;
    return result;
  }

  return {
    threads: count,
    reduce: (async (op: unknown, ...given: unknown[]): Promise<unknown> => {
      if (closed) throw new Error(`${CALLER}: the pool is closed`);
      const takes = 'a reduction that is built in, such as sum, or a formula';
      const definition = definitionOf(CALLER, op, takes);
      const call = checkCall(definition, given);
      if (staysHere(call, given)) return run(call);
      const settle = (options: unknown): unknown =>
        settledOptions(CALLER, checkOptions(CALLER, options, definition.checks), call.x.shape);
      const result = start(
        definition,
        given.map((value) => mapArrays(CALLER, isOptions(value) ? settle(value) : value, (x) => x)),
      );
      running.add(result);
      return result.finally(() => running.delete(result));
    }) as Pool['reduce'],
    async close() {
      closed = true;
      await Promise.allSettled(running);
      await threads.close();
    },
  };
}

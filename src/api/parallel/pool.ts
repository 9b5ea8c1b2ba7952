import { availableParallelism } from 'node:os';
import { checkOptions, checkPositiveCount } from '../../core/checks.js';
import type { DType, TypedArray } from '../../core/dtypes.js';
import { type ArrayOrLazy, type ItemOf, toNDArray } from '../../core/input.js';
import { settings, wasmMemoryOf } from '../../core/memory.js';
import type { NDArray } from '../../core/ndarray.js';
import { type Columns, MergeTree, mergerOf } from '../../dispatch/pieces/merger.js';
import { assemble, callOn, finishStates } from '../../dispatch/pieces/region.js';
import { type Split, splitCall } from '../../dispatch/pieces/split.js';
import { resolveCall } from '../../dispatch/reduce/call.js';
import { type Engine, engineOf } from '../../dispatch/reduce/define.js';
import type { Call } from '../../dispatch/reduce/definition.js';
import { run } from '../../dispatch/reduce/run.js';
import { builtInNamed } from '../pieces/built-ins.js';
import type {
  AnyReduction,
  ArgsOf,
  DtypeOption,
  OwnOptionsOf,
  ReduceOptions,
  ResultOf,
} from '../types.js';
import { inSharedMemory, needsCopy, sendable, sentBytes, snapshot } from './send.js';
import { Threads } from './threads.js';

/** Worker threads that run the built-in reductions. */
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

function combine(
  engine: Engine,
  call: Call,
  { regions, merged }: Split,
  outcomes: unknown[],
): NDArray {
  if (!merged)
    return assemble(
      call,
      regions.map((region, i) => [region, outcomes[i] as NDArray]),
    );
  const merger = mergerOf(engine, call);
  const tree = new MergeTree(merger, []);
  for (const columns of outcomes) tree.add(columns as Columns);
  const whole = { origin: regions[0].origin, shape: call.x.shape };
  return assemble(call, [[whole, finishStates(callOn(call, whole, call.x), merger, tree.total())]]);
}

/** Checks a call, and gives its result if it is one for the calling thread. */
function runHere(op: unknown, given: unknown, rest: unknown[]): NDArray | undefined {
  const engine = engineOf(CALLER, op, 'a reduction that is built in, such as sum');
  const { definition, checks } = engine;
  const { name } = definition;
  if (builtInNamed(name) !== engine)
    throw new TypeError(`${CALLER}: ${name} is a custom reduction, which cannot cross threads`);
  const local = resolveCall(definition, checks, [given, ...rest], false);
  const choice = engine.pick(local.dtype);
  if (choice.custom)
    throw new TypeError(
      `${CALLER}: ${name} has a registered kernel for ${local.dtype}, which cannot cross threads`,
    );
  const staysHere = local.dtype === 'generic' || rest.some((value) => typeof value === 'function');
  return staysHere || local.x.length < LEAST_FOR_WORKERS ? run(local, choice) : undefined;
}

async function runOnWorkers(
  threads: Threads,
  count: number,
  op: unknown,
  given: unknown,
  rest: unknown[],
): Promise<NDArray> {
  const engine = engineOf(CALLER, op);
  const { definition, checks } = engine;
  const x = inSharedMemory(toNDArray(CALLER, 'x', given));
  const sent = rest.map(sendable);
  const call = resolveCall(definition, checks, [x, ...sent], false);
  const { regions, merged } = splitCall(call);
  const wasmMemory = wasmMemoryOf(x.data as TypedArray);
  // One task a thread: each has to bind the kernels to its copy of the memory object anew.
  const size = Math.ceil(regions.length / count);
  const tasks = Array.from({ length: Math.ceil(regions.length / size) }, (_, i) =>
    threads.run({
      name: definition.name,
      x,
      rest: sent,
      wasmMemory,
      simd: settings.simd,
      sentBytes: sentBytes(),
      merged,
      regions: regions.slice(i * size, (i + 1) * size),
    }),
  );
  // No task is left running behind a failure, where it would hold up `close`.
  await Promise.allSettled(tasks);
  return combine(engine, call, { regions, merged }, (await Promise.all(tasks)).flat());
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
 * @throws {TypeError} For an unknown option. `reduce` rejects with one for a custom reduction.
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

  function start(op: unknown, x: unknown, rest: unknown[]): Promise<NDArray> {
    if (![x, ...rest].some(needsCopy)) return runOnWorkers(threads, count, op, x, rest);
    const held = rest.map(snapshot);
    const begin = (): Promise<NDArray> => runOnWorkers(threads, count, op, x, held);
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
    reduce: (async (op: unknown, x: unknown, ...rest: unknown[]): Promise<unknown> => {
      if (closed) throw new Error(`${CALLER}: the pool is closed`);
      const local = runHere(op, x, rest);
      if (local) return local;
      const result = start(op, x, rest);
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

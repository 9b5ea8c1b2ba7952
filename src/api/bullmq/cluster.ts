import { checkOptions, checkString } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import { batchesOf } from '../../dispatch/pieces/chunks/batches.js';
import { type Batch, ChunkPlan, type Outcome } from '../../dispatch/pieces/chunks/plan.js';
import { checkCall } from '../../dispatch/pieces/chunks/request.js';
import { transformed } from '../../dispatch/pieces/chunks/unread.js';
import { Watch } from '../../dispatch/pieces/chunks/watch.js';
import type {
  ChunkArguments,
  ChunkResult,
  GroupsOption,
  ReductionOrSeveral,
  Transformed,
} from '../pieces/types.js';
import { describeCall, openSource } from './description.js';
import { Jobs } from './jobs.js';
import { Link } from './link.js';
import { checkMilliseconds, checkSettings, SETTINGS } from './settings.js';
import type { QueueSettings } from './types.js';
import { CALLER } from './wire.js';

export interface ClusterOptions extends QueueSettings {
  /** How many milliseconds Redis may stay out of reach before a call rejects; 30,000 by default. */
  timeout?: number | undefined;
}

/** Runs calls on the workers of a queue. */
export interface Cluster {
  /** What `reduceChunks` gives for the array that `open` gives for `name`, bit for bit. */
  reduce<
    Op extends ReductionOrSeveral<Op>,
    D extends DType = never,
    G extends GroupsOption = never,
    T extends DType = never,
  >(
    op: Op,
    name: string,
    ...rest: ChunkArguments<Op, D, never, G, T>
  ): Promise<NoInfer<ChunkResult<Op, Transformed<NDArray, T>, D, never, G>>>;
  /** Rejects the calls under way, removes their jobs, and disconnects. */
  close(): Promise<void>;
}

async function runOnWorkers(
  link: Link,
  plan: ChunkPlan,
  description: string,
  watch: Watch,
  signal: AbortSignal,
): Promise<NDArray[]> {
  const batches = batchesOf(plan);
  const jobs = new Jobs(link, description, batches.count, signal);

  async function* outcomes(): AsyncGenerator<[Batch, Outcome]> {
    for (let i = 0; i < batches.count; i++) {
      yield [batches.at(i), await jobs.next()];
      await watch.advance(plan.count, batches.at(i).count);
    }
  }

  try {
    return await plan.collect(outcomes());
  } finally {
    await jobs.clear();
  }
}

/**
 * The side of a cluster that makes calls, for workers from `startWorker` to run. It needs the packages
 * `bullmq` and `ioredis`. It returns at once, and keeps the process alive until it is closed.
 *
 * @example
 * const cluster = createCluster({ connection, queue: 'climate', open });
 * const worker = startWorker({ connection, queue: 'climate', open });
 * (await cluster.reduce(mean, 'temperature', { dim: 0 })).toArray(); // => [2, 3]
 * await Promise.all([cluster.close(), worker.close()]);
 * @throws {TypeError} If `connection` names no Redis, `open` is not a function, or for an unknown option.
 * `reduce` rejects as `reduceChunks` does, for an accessor, if a job fails for good, or if Redis is out of reach.
 */
export function createCluster(options: ClusterOptions): Cluster {
  const { timeout = 30_000, ...settings } = checkOptions('createCluster', options, {
    ...SETTINGS,
    timeout: checkMilliseconds,
  });
  const { connection, queue, open } = checkSettings('createCluster', settings);
  const link = new Link(queue, connection, timeout);
  const running = new Map<Promise<unknown>, AbortController>();
  let closing: Promise<void> | undefined;

  async function reduce(
    stop: AbortController,
    op: unknown,
    source: unknown,
    rest: unknown[],
  ): Promise<unknown> {
    if (closing) throw new Error(`${CALLER}: the cluster is closed`);
    const { request, control, decode, transform, asGiven } = checkCall(CALLER, op, rest);
    const name = checkString(CALLER, 'the name of the source', source);
    const { signal } = stop;
    // The listener goes when `stop` is aborted, as it is at the end of every call.
    control.signal?.addEventListener('abort', () => stop.abort(control.signal?.reason), { signal });
    const watch = new Watch(CALLER, { ...control, signal });
    const array = await openSource(open, name, decode, watch);
    const plan = new ChunkPlan(request, array, transformed(CALLER, array.standIn, transform));
    const description = describeCall(plan, name, decode, control.concurrency);
    return asGiven(await runOnWorkers(link, plan, description, watch, signal));
  }

  async function close(): Promise<void> {
    for (const stop of running.values()) stop.abort(new Error(`${CALLER}: the cluster is closed`));
    await Promise.allSettled(running.keys());
    await link.close();
  }

  return {
    reduce: ((op: unknown, source: unknown, ...rest: unknown[]): Promise<unknown> => {
      const stop = new AbortController();
      const result = reduce(stop, op, source, rest);
      running.set(result, stop);
      return result.finally(() => {
        running.delete(result);
        stop.abort();
      });
    }) as Cluster['reduce'],
    close() {
      closing ??= close();
      return closing;
    },
  };
}

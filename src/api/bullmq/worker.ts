import { setTimeout } from 'node:timers/promises';
import { type IRedisClient, type Job, Worker } from 'bullmq';
import { type Check, checkFunction, checkList, checkOptions } from '../../core/checks.js';
import { wrongValue } from '../../core/errors.js';
import { batchesOf } from '../../dispatch/pieces/chunks/batches.js';
import { untilAborted, Watch } from '../../dispatch/pieces/chunks/watch.js';
import type { FindReduction } from '../../dispatch/pieces/portable/reduction.js';
import { definitionOf } from '../../dispatch/reduce/define.js';
import { builtInNamed } from '../pieces/mergeables.js';
import type { AnyReduction } from '../types.js';
import { planOf } from './description.js';
import { failureOf } from './failure.js';
import { checkMilliseconds, checkSettings, SETTINGS } from './settings.js';
import type { QueueSettings } from './types.js';
import { CALLER, checkJob, keyOfCall, writeOutcome } from './wire.js';

export interface WorkerOptions extends QueueSettings {
  /** The reductions with kernels of your own that it may run. Built-in ones and formulas need no listing. */
  reductions?: readonly AnyReduction[] | undefined;
  /** How many milliseconds after a worker was last heard from its job goes to another; 30,000 by default. */
  lockDuration?: number | undefined;
  /** Gets BullMQ's errors, such as each failure to connect. By default, there is one warning for an outage. */
  onError?: ((error: Error) => void) | undefined;
}

/** Runs the jobs of a queue, one at a time. */
export interface ClusterWorker {
  /** Lets the job under way finish, unless Redis is out of reach, then disconnects. */
  close(): Promise<void>;
}

/** The plans of this many calls are kept, so that a source is not opened for each job. */
const PLANS_KEPT = 4;
/** A job whose workers keep dying is probably what kills them. */
const MOST_DEATHS = 5;

const checkReductions: Check<FindReduction> = (caller, name, value) => {
  const kernels = new Map<string, object>();
  for (const op of checkList(caller, name, value, (_caller, _name, item) => item as object)) {
    const definition = definitionOf(`${caller}: ${name}`, op);
    if (!definition.kernels) continue;
    if ((kernels.get(definition.name) ?? op) !== op)
      throw wrongValue(caller, `the names of ${name}`, 'all different', definition.name);
    kernels.set(definition.name, op);
  }
  return (wanted, custom) => {
    const op = custom ? kernels.get(wanted) : builtInNamed(wanted);
    if (op) return op;
    const takes = custom ? "among the worker's reductions" : 'one that the worker has built in';
    throw wrongValue(CALLER, 'the reduction', takes, wanted);
  };
};

/**
 * Runs the jobs of a queue in this process. Start one in each process, on any number of machines. It needs
 * the packages `bullmq` and `ioredis`. It returns at once, and keeps the process alive until it is closed.
 *
 * @example
 * const worker = startWorker({ connection, queue: 'climate', open });
 * const cluster = createCluster({ connection, queue: 'climate', open });
 * (await cluster.reduce(max, 'temperature')).get(); // => 4
 * await Promise.all([cluster.close(), worker.close()]);
 * @throws {TypeError} If `connection` names no Redis, `open` is not a function, or for an unknown option.
 * @throws {RangeError} If two of `reductions` have one name.
 */
export function startWorker(options: WorkerOptions): ClusterWorker {
  const caller = 'startWorker';
  const checks = {
    ...SETTINGS,
    reductions: checkReductions,
    lockDuration: checkMilliseconds,
    onError: checkFunction,
  };
  const {
    reductions,
    lockDuration = 30_000,
    onError,
    ...settings
  } = checkOptions(caller, options, checks);
  const find = reductions ?? checkReductions(caller, 'reductions', []);
  const { connection, queue, open } = checkSettings(caller, settings);
  const plans = new Map<string, Awaited<ReturnType<typeof planOf>>>();

  async function planFor(call: string): ReturnType<typeof planOf> {
    const known = plans.get(call);
    if (known) return known;
    const description = await (await worker.getBackend().client).get(keyOfCall(worker, call));
    if (description === null)
      throw wrongValue(`${CALLER}: a job is damaged`, 'its call', 'one that is under way', call);
    const planned = await planOf(description, open, find);
    plans.set(call, planned);
    for (const old of [...plans.keys()].slice(0, -PLANS_KEPT)) plans.delete(old);
    return planned;
  }

  async function run(job: Job, signal: AbortSignal | undefined): Promise<void> {
    const data = checkJob(job.data);
    const { plan, concurrency } = await untilAborted(signal, () => planFor(data.call));
    const batches = batchesOf(plan);
    if (data.batch >= batches.count)
      throw wrongValue(
        `${CALLER}: a job is damaged`,
        'batch',
        `less than ${batches.count}`,
        data.batch,
      );
    const outcome = await plan.run(
      batches.at(data.batch),
      new Watch(CALLER, { signal, concurrency }),
    );
    // A value that is returned would also stay in BullMQ's stream of events, long after the job.
    await job.updateData({ ...data, outcome: writeOutcome(data, outcome) });
  }

  const worker: Worker = new Worker(
    queue,
    (job, _token, signal) =>
      run(job, signal).catch((error) => {
        throw failureOf(error);
      }),
    {
      connection,
      lockDuration,
      stalledInterval: Math.ceil(lockDuration / 6),
      lockRenewTime: Math.ceil(lockDuration / 6),
      maxStalledCount: MOST_DEATHS,
      runRetryDelay: 500,
    },
  );
  worker.on('lockRenewalFailed', (ids) => {
    for (const id of ids) worker.cancelJob(id);
  });
  return supervised(worker, onError);
}

/** Reports the errors of a worker, and closes it without waiting on a Redis that is gone. */
function supervised(
  worker: Worker,
  onError: ((error: Error) => unknown) | undefined,
): ClusterWorker {
  let client: IRedisClient | undefined;
  let warned = false;
  let closing: Promise<void> | undefined;
  const isConnected = (): boolean => client?.status === 'ready';
  worker.getBackend().client.then(
    (ready) => {
      client = ready;
    },
    () => {},
  );
  worker.on('active', () => {
    warned = false;
  });
  worker.on('error', (error) => {
    if (closing) return;
    if (onError) onError(error);
    else if (!isConnected() && !warned) {
      warned = true;
      process.emitWarning(
        `startWorker: cannot reach Redis, and will keep trying: ${error.message}`,
      );
    }
  });

  async function close(): Promise<void> {
    let isBusy = isConnected();
    const rest = (): void => {
      isBusy = false;
    };
    if (isBusy) worker.pause().then(rest, rest);
    while (isBusy && isConnected()) await setTimeout(10);
    worker.cancelAllJobs();
    await worker.close(true);
  }

  return {
    close() {
      closing ??= close();
      return closing;
    },
  };
}

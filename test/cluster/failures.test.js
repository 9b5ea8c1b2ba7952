import { once } from 'node:events';
import { Queue } from 'bullmq';
import * as nd from 'ndreduce';
import { describe, expect, test, vi } from 'vitest';
import { expectBitsOf, newQueue, newRedis } from './rig.js';

const { mean, sum, variance } = nd;
const { connection } = await newRedis();
const options = { dim: 0 };
const QUICK = { lockDuration: 1500 };

/** Kills the worker that says that it hangs in a read. */
async function killInMidJob(workers) {
  const hanging = await Promise.any(
    workers.map((own) => once(own.child, 'message').then(() => own)),
  );
  await hanging.stop('SIGKILL');
}

const untilWaiting = (queue, count) =>
  vi.waitFor(async () => expect(await queue.count()).toBe(count), 10_000);

/** Calls `act` once, when a call is about half done. */
function halfWay(act) {
  let acted;
  const onProgress = ({ done, total }) => {
    if (done > total / 2) acted ??= act();
  };
  return { onProgress, acted: () => acted };
}

test('a cluster does not blame Redis for the time that its own process is busy', async () => {
  const { cluster, addWorker } = newQueue(connection, { timeout: 1000 });
  await addWorker();
  const result = cluster.reduce(sum, 'grid slow');
  // Until just after the cluster has sent a command, whose answer is then late to be read.
  await new Promise((resolve) => {
    const { getActiveCount } = Queue.prototype;
    const spy = vi.spyOn(Queue.prototype, 'getActiveCount').mockImplementation(function () {
      spy.mockRestore();
      setImmediate(resolve);
      return getActiveCount.call(this);
    });
  });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
  await expectBitsOf(result, sum, 'grid');
});

// They mostly wait, so they run at once, each on a queue of its own.
describe.concurrent('a cluster', () => {
  test('recovers from a killed worker within a minute, with the default settings', async () => {
    const { cluster, addWorker, expectClean } = newQueue(connection);
    const workers = await Promise.all([addWorker(), addWorker()]);
    const result = cluster.reduce({ n: nd.count, variance }, 'grid hangs once', {
      ...options,
      signal: AbortSignal.timeout(60_000),
    });
    await killInMidJob(workers);
    await expectBitsOf(result, { n: nd.count, variance }, 'grid', options);
    await expectClean();
  });

  test('goes on when its only worker is killed and another comes', async () => {
    const { cluster, addWorker, expectClean } = newQueue(connection);
    const worker = await addWorker(QUICK);
    const result = cluster.reduce(sum, 'grid hangs once', options);
    await killInMidJob([worker]);
    await addWorker(QUICK);
    await expectBitsOf(result, sum, 'grid', options);
    await expectClean();
  });

  test.each([
    ['with its data', true, 'SIGTERM'],
    ['without its data', false, 'SIGKILL'],
  ])(
    'goes on when Redis restarts %s, with the default settings',
    async (_name, durable, signal) => {
      const redis = await newRedis({ durable });
      const { cluster, addWorker, expectClean } = newQueue(redis.connection);
      await addWorker();
      const { onProgress, acted } = halfWay(() => redis.stop(signal).then(redis.restart));
      const result = cluster.reduce(variance, 'grid slow', {
        ...options,
        onProgress,
        signal: AbortSignal.timeout(60_000),
      });
      await expectBitsOf(result, variance, 'grid', options);
      expect(await acted()).toBeDefined();
      await expectClean();
    },
  );

  test('tries a chunk again, and rejects if it always fails', async () => {
    const { cluster, addWorker, expectClean } = newQueue(connection);
    await addWorker();
    await expectBitsOf(cluster.reduce(sum, 'grid fails once', options), sum, 'grid', options);
    await expect(cluster.reduce(sum, 'grid fails', options)).rejects.toThrow(
      'could not read chunk [21, 0, 0]: the disk is on fire',
    );
    await expectClean();
  });

  test('rejects what a worker cannot do, and the worker goes on', async () => {
    const { cluster, addWorker, expectClean } = newQueue(connection);
    await addWorker();
    const kernel = (name, output) =>
      nd.defineReduction({ name, output, kernels: { generic: () => 0 } });
    const cases = [
      [[sum, 'nowhere'], Error, /could not open the source 'nowhere'/],
      [[sum, 'grid unknown'], Error, /source 'grid unknown': no such array here \(in a worker\)/],
      [[sum, 'grid differs'], RangeError, /must be the same for a worker as for the cluster/],
      [
        [kernel('unlisted', 'float'), 'grid'],
        RangeError,
        /among the worker's reductions; got 'unlisted'/,
      ],
      [[kernel('lastPositive', 'float'), 'grid'], RangeError, /reductions must be the same/],
      [[sum, 'grid', { weights: [-1] }], RangeError, /weights must be finite/],
      [[sum, 'grid', { accessor: Number }], TypeError, /never sent/],
      [[nd.median, 'grid', { maxBytes: 8 }], RangeError, /maxBytes/],
      [[sum, nd.ones([1])], TypeError, /name of the source must be a string/],
    ];
    for (const [call, Class, message] of cases) {
      const error = await cluster.reduce(...call).catch((reason) => reason);
      expect([error.name, error.message]).toEqual([Class.name, expect.stringMatching(message)]);
      await expectClean();
    }
    expect((await cluster.reduce(sum, 'temperature')).get()).toBe(10);
  });

  test('rejects a job that is damaged or of another version', async () => {
    const { cluster, queue, addWorker, expectClean } = newQueue(connection);
    await addWorker();
    const client = await queue.getBackend().client;
    const change = (more) => (job) => job.updateData({ ...job.data, ...more });
    const cases = [
      [
        change({ version: 2 }),
        /job has format version 2, and the worker that took it has version 1/,
      ],
      [(job) => job.updateData(null), /a job is damaged/],
      [change({ batch: 99 }), /a job is damaged: batch must be less than 4/],
      [change({ batch: 1 }), /outcome of job 0 is damaged/],
      [change({ call: 'another' }), /a job is damaged: its call/],
      [
        (job) => client.setrange(queue.toKey(`call:${job.data.call}`), 30, '!'),
        /description of the call is damaged: its checksum/,
      ],
    ];
    for (const [damage, message] of cases) {
      await queue.pause();
      const outcome = cluster.reduce(sum, 'temperature').catch((error) => error.message);
      await untilWaiting(queue, 4);
      await damage((await queue.getJobs()).find(({ data }) => data.batch === 0));
      await queue.resume();
      expect(await outcome).toMatch(message);
      await expectClean();
    }
  });

  test('is stopped by its signal, or by close, with no workers', async () => {
    const { cluster, queue, expectClean } = newQueue(connection);
    const controller = new AbortController();
    for (const [stop, signal, message] of [
      [() => controller.abort(new Error('enough')), controller.signal, 'enough'],
      [() => cluster.close(), undefined, 'cluster.reduce: the cluster is closed'],
    ]) {
      const outcome = cluster.reduce(mean, 'grid', { signal }).catch((error) => error.message);
      await untilWaiting(queue, 8);
      await stop();
      expect(await outcome).toBe(message);
      await expectClean();
    }
    await expect(cluster.reduce(mean, 'grid')).rejects.toThrow('closed');
  });

  test('removes a job that is running when it is stopped, which frees the worker', async () => {
    const { cluster, addWorker, expectClean } = newQueue(connection);
    const worker = await addWorker(QUICK);
    const controller = new AbortController();
    worker.child.once('message', () => controller.abort());
    await expect(
      cluster.reduce(sum, 'grid hangs', { signal: controller.signal }),
    ).rejects.toMatchObject({ name: 'AbortError' });
    await expectClean();
    expect((await cluster.reduce(sum, 'temperature')).get()).toBe(10);
    await expectClean();
    await worker.stop();
    expect(worker.child.exitCode).toBe(0);
  });

  test('rejects when Redis cannot be reached, and its worker still closes', async () => {
    const redis = await newRedis();
    await redis.stop();
    const { cluster, addWorker } = newQueue(redis.connection);
    const worker = await addWorker();
    await expect(cluster.reduce(sum, 'grid')).rejects.toThrow(
      /could not reach Redis.*ECONNREFUSED/,
    );
    await Promise.all([cluster.close(), worker.stop()]);
    expect(worker.child.exitCode).toBe(0);
  });

  test('rejects when Redis goes for too long, and clears up when it is back', async () => {
    const redis = await newRedis({ durable: true });
    const { cluster, addWorker, expectClean } = newQueue(redis.connection, { timeout: 3000 });
    const worker = await addWorker();
    const { onProgress } = halfWay(() => redis.stop());
    await expect(cluster.reduce(sum, 'grid slow', { onProgress })).rejects.toThrow(
      /could not reach Redis in 3000 ms/,
    );
    await worker.stop();
    expect(worker.child.exitCode).toBe(0);
    await redis.restart();
    await vi.waitFor(expectClean, 10_000);
  });
});

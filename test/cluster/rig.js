// A store, and the Redis servers, workers and clusters of the tests. All are stopped at the end.
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import FileSystemStore from '@zarrita/storage/fs';
import { Queue } from 'bullmq';
import * as nd from 'ndreduce';
import { createCluster } from 'ndreduce/bullmq';
import { afterAll, expect } from 'vitest';
import * as zarr from 'zarrita';
import { forkWorker, startRedis, temporaryFolder } from '../../examples/cluster/processes.js';
import { opener, writeArray } from '../../examples/cluster/store.js';
import { BYTES, toZarr } from '../support/zarr.js';

export const folder = temporaryFolder();
const stops = [() => rmSync(folder, { recursive: true })];
afterAll(async () => {
  for (const stop of stops.reverse()) await stop();
});

/** Values of many sizes, whose sums depend on the order of their terms. */
export const uneven = (shape, length = shape.reduce((a, b) => a * b, 1)) =>
  nd.map((i) => Math.sin(i * i) * 10 ** (i % 7), nd.arange(length)).reshape(shape);

const root = zarr.root(new FileSystemStore(folder));
const attributes = { _FillValue: 3, scale_factor: 0.1 };
await writeArray(folder, 'grid', uneven([131, 12, 10]), [3, 8, 8]);
await writeArray(folder, 'wide', uneven([5, 300, 250]), [2, 300, 250]);
await writeArray(
  folder,
  'long',
  nd.add(nd.arange(9, { dtype: 'int64' }), 2n ** 58n, { dtype: 'int64' }),
  [2],
);
await writeArray(
  folder,
  'temperature',
  nd.array([
    [1, 2],
    [3, 4],
  ]),
  [1, 1],
);
await toZarr(nd.zeros([0, 2]), [1, 1], root.resolve('empty'));
await toZarr(nd.arange(40, { dtype: 'int16' }), [3], root.resolve('packed'), [BYTES], {
  attributes,
});

/** The cluster reads no chunk, so it needs no faults. */
export const open = (name) => opener(folder)(name.split(' ')[0]);

export async function newRedis(options, data = mkdtempSync(join(folder, 'redis-'))) {
  const redis = await startRedis(data, options);
  stops.push(redis.stop);
  return { ...redis, restart: () => newRedis({ ...options, port: redis.connection.port }, data) };
}

let queues = 0;

/** A queue of its own, with a cluster on it. */
export function newQueue(connection, options) {
  const name = `queue-${queues++}`;
  const cluster = createCluster({ connection, queue: name, open, ...options });
  const queue = new Queue(name, { connection: { ...connection, retryStrategy: () => 100 } });
  queue.on('error', () => {});
  stops.push(() => Promise.all([cluster.close(), queue.getBackend().close(true)]));
  return {
    name,
    cluster,
    queue,
    async addWorker(settings) {
      const script = new URL('./worker.js', import.meta.url);
      const worker = await forkWorker(script, { connection, queue: name, folder, ...settings });
      stops.push(() => worker.stop('SIGKILL'));
      return worker;
    },
    /** No job is left, nor anything else that has the id of a call in its key. */
    async expectClean() {
      const counts = await queue.getJobCounts();
      expect(Object.values(counts).filter((count) => count > 0)).toEqual([]);
      const client = await queue.getBackend().client;
      const keys = await client.keys(queue.toKey('*'));
      expect(keys.filter((key) => /[0-9a-f]{8}-/.test(key))).toEqual([]);
    },
  };
}

/** The result with each array as its dtype, shape and bytes. */
export function bitsOf(result) {
  if (result instanceof nd.NDArray) {
    const { dtype, shape, data } = result;
    const bytes = Array.isArray(data)
      ? data
      : Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString('hex');
    return { dtype, shape, bytes };
  }
  if (Array.isArray(result)) return result;
  return Object.fromEntries(Object.entries(result).map(([key, value]) => [key, bitsOf(value)]));
}

export async function expectBitsOf(result, op, name, ...rest) {
  expect(bitsOf(await result)).toEqual(
    bitsOf(await nd.reduceChunks(op, await open(name), ...rest)),
  );
}

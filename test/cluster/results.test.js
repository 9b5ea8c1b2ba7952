import * as nd from 'ndreduce';
import { createCluster, startWorker } from 'ndreduce/bullmq';
import { describe, expect, test } from 'vitest';
import { examplesOf, runExample } from '../support/examples.js';
import { lastPositive, shareAbove } from '../support/kernels.js';
import { expectBitsOf, folder, newQueue, newRedis, open, uneven } from './rig.js';

const { abs, greater, groups, lazy, mean, median, subtract, sum, variance } = nd;
const { connection } = await newRedis();

const excess = nd.defineReduction({
  name: 'excess',
  output: 'float',
  args: ['limit'],
  formula: (x, limit) => subtract(mean(nd.maximum(x, limit)), limit),
});
const months = groups(
  Array.from({ length: 131 }, (_, i) => Math.floor(i / 5) % 12),
  { keys: [11, 0, 99, 1, 2] },
);
const [map, area] = [uneven([12, 10]), abs(uneven([300, 250]))];

const CALLS = [
  ['the whole', sum, 'grid'],
  ['states for each tile', variance, 'grid', { dim: 0, keepdims: true, correction: 0 }],
  ['tiles that fit in a job', nd.argmax, 'grid', { dims: [1, 2] }],
  ['whole lanes', nd.quantiles, 'grid', [0.1, 0.5], { dim: 0, maxBytes: Infinity }],
  ['groups', { mean, at: nd.argmin }, 'grid', { groups: months, absolute: true }],
  ['groups of whole lanes', median, 'grid', { groups: months }],
  ['a formula with an argument for each lane', excess, 'grid', map, { dim: 0 }],
  [
    'a transform and a lazy mask',
    sum,
    'grid',
    {
      transform: (x) => nd.exp(subtract(nd.tanh(x), nd.sin(lazy(map)))),
      where: greater(lazy(map), 0),
    },
  ],
  [
    'large weights, in the memory of the kernels',
    mean,
    'wide',
    { weights: nd.array(area, { order: 'column-major' }) },
  ],
  ['a second input', nd.correlation, 'grid', map, { dims: [1, 2] }],
  ['a kernel that the workers list', shareAbove, 'grid', 0.5, { dim: 0 }],
  ['a kernel of positions', lastPositive, 'grid'],
  ['exact integers', sum, 'long'],
  ['packed values', mean, 'packed', { skipNaN: true }],
  ['stored values', nd.max, 'packed', { decode: false }],
  ['no elements', sum, 'empty', { dim: 0 }],
];

describe('a cluster gives the bits of reduceChunks', () => {
  const { cluster, queue, addWorker, expectClean } = newQueue(connection);

  describe.each([1, 2, 3])('with %i workers', (count) => {
    test('for each kind of call, all at once, and leaves nothing behind', async () => {
      await addWorker();
      await expect.poll(() => queue.getWorkersCount(), { timeout: 10_000 }).toBe(count);
      const results = await Promise.all(CALLS.map(([, ...call]) => cluster.reduce(...call)));
      for (const [i, [, ...call]] of CALLS.entries()) await expectBitsOf(results[i], ...call);
      await expectClean();
    });
  });

  test('on the JavaScript path', async () => {
    nd.configure({ simd: false });
    await expectBitsOf(cluster.reduce(sum, 'wide'), sum, 'wide');
  });

  test('with progress, and with few of its jobs in Redis at once', async () => {
    const [reports, counts] = [[], []];
    const onProgress = (progress) => {
      reports.push(progress);
      counts.push(queue.getJobCountByTypes('waiting', 'active', 'completed'));
    };
    await cluster.reduce(sum, 'grid', { onProgress });
    expect(reports).toEqual(
      Array.from({ length: 22 }, (_, i) => ({ done: 8 * i + 8, total: 176 })),
    );
    expect(Math.max(...(await Promise.all(counts)))).toBeLessThanOrEqual(17);
  });
});

test('a URL or a client will do for the connection', async () => {
  const { Redis } = await import('ioredis');
  const client = new Redis({ ...connection, maxRetriesPerRequest: null });
  const worker = startWorker({ connection: client, open });
  const cluster = createCluster({
    connection: `redis://${connection.host}:${connection.port}`,
    open,
  });
  expect((await cluster.reduce(sum, 'temperature')).get()).toBe(10);
  await Promise.all([cluster.close(), worker.close()]);
  expect(await client.quit()).toBe('OK');
});

test('the examples of the doc comments run, and their process ends by itself', async () => {
  const store = new URL('../../examples/cluster/store.js', import.meta.url);
  runExample(`
    import { opener } from '${store}';
    const [connection, open] = [${JSON.stringify(connection)}, opener(${JSON.stringify(folder)})];
    ${await examplesOf('ndreduce/bullmq')}`);
});

test('the example runs', () => {
  const example = new URL('../../examples/cluster/main.js', import.meta.url);
  expect(runExample(`import '${example}';`)).toMatch(/391 of 391 chunks[\s\S]*tropical/);
});

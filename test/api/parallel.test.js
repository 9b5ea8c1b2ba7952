import { execFileSync } from 'node:child_process';
import * as nd from 'ndreduce';
import { createPool, share } from 'ndreduce/parallel';
import { afterAll, describe, expect, test } from 'vitest';
import { build } from '../support/arrays.js';
import { shareAbove } from '../support/pieces.js';

const { argmin, median, sum, variance } = nd;
const pools = [1, 3].map((threads) => createPool({ threads }));
afterAll(() => Promise.all(pools.map((pool) => pool.close())));

const plain = build({ dtype: 'float32', shape: [1100, 1000], layout: 'packed', flavour: 'spread' });
const x = share(plain);
const ties = share(
  build({ dtype: 'uint8', shape: [1100, 1000], layout: 'packed', flavour: 'few' }),
);

/** Runs a module in a process of its own, which has to end by itself. */
function runAlone(body) {
  const head =
    "import * as nd from 'ndreduce'; import { createPool, share } from 'ndreduce/parallel';";
  return execFileSync(process.execPath, ['--input-type=module', '-e', head + body], {
    encoding: 'utf8',
    timeout: 60_000,
  }).trim();
}

describe('a pool', () => {
  test.each([
    ['the whole', variance, x, { dtype: 'float64' }],
    ['columns', sum, x, { dim: 0, keepdims: true, dtype: 'float64' }],
    ['narrow columns', nd.mean, x.reshape([-1, 4]), { dim: 0, dtype: 'float64' }],
    ['rows', median, x, { dim: 1 }],
    ['one lane', median, x, {}],
    ['several quantiles', nd.quantiles, x.flip(0), [0.1, 0.9], { dim: 1, keepdims: true }],
    ['one p a lane', nd.quantile, x, nd.linspace(0, 1, 1000), { dim: 0 }],
    ['ties in a turned view', argmin, ties.transpose().flip(1), {}],
    ['a mask', nd.count, x, { where: ties.astype('bool') }],
    ['64-bit integers', sum, ties.astype('int64'), {}],
    ['a search', nd.lastIndexOf, ties, 2, -500],
    ['an array that is not shared', nd.max, nd.array(plain, { order: 'column-major' }), { dim: 1 }],
    ['an accessor', nd.any, ties, { accessor: (value) => value > 1 }],
  ])('agrees with the single call, whatever the threads, on %s', async (_name, op, ...args) => {
    const [first, second] = await Promise.all(pools.map((pool) => pool.reduce(op, ...args)));
    const expected = op(...args);
    expect(second.data).toEqual(first.data);
    expect([first.shape, first.dtype, first.order]).toEqual([
      expected.shape,
      expected.dtype,
      expected.order,
    ]);
    expect(nd.max(nd.map(Math.abs, nd.subtract(first, expected))).get()).toBeLessThan(1e-9);
  });

  test('joins in the order of the array', async () => {
    const columns = nd.array(ties.reshape([1100, 10, 100]), { order: 'column-major' });
    const options = { dims: [1, 2], sep: '' };
    expect((await pools[1].reduce(nd.join, columns, options)).toArray()).toEqual(
      nd.join(columns, options).toArray(),
    );
  });

  test('passes errors on, and refuses what cannot cross threads', async () => {
    const [pool] = pools;
    await expect(pool.reduce(sum, ties, { dim: 1, dtype: 'int8' })).rejects.toThrow(RangeError);
    await expect(pool.reduce(sum, x, { axis: 0 })).rejects.toThrow(/use 'dim'/);
    await expect(pool.reduce(shareAbove, [1], 0)).rejects.toThrow(
      /shareAbove is a custom reduction/,
    );
    const undo = sum.register('float32', () => 0);
    await expect(pool.reduce(sum, x)).rejects.toThrow(/sum has a registered kernel/);
    undo();
    expect(() => createPool({ threads: 0 })).toThrow(RangeError);
  });

  test('finishes its calls before it closes, and takes none after', async () => {
    const pool = createPool({ threads: 1 });
    const result = pool.reduce(nd.count, x);
    await pool.close();
    expect((await result).get()).toBe(x.length);
    await expect(pool.reduce(sum, x)).rejects.toThrow(/closed/);
  });

  test('starts no worker for a small input, and lets the process end when idle', () => {
    const output = runAlone(`
      let workers = 0;
      process.on('worker', () => workers++);
      const pool = createPool({ threads: 2 });
      for (const n of [1000, 2e6]) {
        const total = await pool.reduce(nd.sum, nd.ones([n]));
        await new Promise(setImmediate);
        console.log(total.get(), workers);
      }`);
    expect(output).toBe('1000 0\n2000000 2');
  });

  test('goes on after a worker has died, busy or idle', () => {
    const output = runAlone(`
      const workers = [];
      process.on('worker', (worker) => workers.push(worker));
      const pool = createPool({ threads: 1 });
      const x = share(nd.ones([2e6]));
      const report = (result) => result.then((total) => total.get(), (error) => error.message).then(console.log);
      await report(pool.reduce(nd.sum, x));
      const slow = report(pool.reduce(nd.sum, x.broadcastTo([5e5, 2e6]).slice(null, [0, 400]), { dtype: 'float32' }));
      await workers[0].terminate();
      await slow;
      await report(pool.reduce(nd.sum, x));
      await workers[1].terminate();
      await report(pool.reduce(nd.sum, x));
      await pool.close();`);
    expect(output.split('\n')).toEqual([
      '2000000',
      'pool.reduce: a worker died',
      '2000000',
      '2000000',
    ]);
  });
});

test('share copies once, to where the add-on reads in place', () => {
  expect(share(x)).toBe(x);
  expect(x.data).toEqual(plain.copy().data);
  const staging = nd.environment().engine === 'native' ? 'none' : 'copy';
  expect(sum.explain(x)).toMatchObject({ backend: 'simd', staging });
  expect(() => share(['a'])).toThrow(TypeError);
});

import * as nd from 'ndreduce';
import { createPool } from 'ndreduce/parallel';
import { expect, test } from 'vitest';
import { alone } from '../support/alone.js';

// Each makes 30 copies of 40 MB.
test.each([
  ['calls in turn', 'for (let i = 0; i < 30; i++) await pool.reduce(nd.sum, x);'],
  ['calls at once', 'await Promise.all(Array.from({ length: 30 }, () => pool.reduce(nd.sum, x)));'],
  [
    'masks',
    `const where = nd.ones([4e7], { dtype: 'bool' });
     const all = share(nd.ones([1])).broadcastTo([4e7]);
     for (let i = 0; i < 30; i++) await pool.reduce(nd.any, all, { where });`,
  ],
  ['share', 'for (let i = 0; i < 30; i++) share(x);'],
  ['share for workers', 'for (let i = 0; i < 30; i++) await pool.reduce(nd.sum, share(x));'],
])('the copies for %s do not pile up', (_name, loop) => {
  const grown = alone(`
    const pool = createPool({ threads: 2 });
    const x = new Float64Array(5e6).fill(1);
    const before = peak();
    ${loop}
    await pool.close();
    return peak() - before;`);
  expect(grown).toBeLessThan(600);
});

test('a call that waits its turn keeps its options, and outlives a failure', async () => {
  const pool = createPool({ threads: 1 });
  const x = nd.ones([1024, 2048]);
  const options = { dims: [0] };
  const calls = [pool.reduce(nd.sum, x, { dtype: 'int8' }), pool.reduce(nd.sum, x, options)];
  options.dims[0] = 1;
  const [failed, { value }] = await Promise.allSettled([...calls, pool.close()]);
  expect(failed.reason).toBeInstanceOf(RangeError);
  expect([value.shape, value.get(0)]).toEqual([[2048], 1024]);
});

test('a pool whose workers are all gone rejects the waiting calls, and recovers', () => {
  const outcomes = alone(`
    const workers = [];
    process.on('worker', (worker) => workers.push(worker));
    const pool = createPool({ threads: 1 });
    const x = share(nd.ones([2e6]));
    const outcome = (input) => pool.reduce(nd.sum, input).then((total) => total.get(), (error) => error.message);
    await outcome(x);
    await workers[0].terminate();
    await new Promise((resolve) => process.nextTick(resolve));
    await workers[1].terminate();
    const outcomes = [await outcome(x)];
    const waiting = [x.broadcastTo([1e4, 2e6]), x, x].map(outcome);
    await workers.at(-1).terminate();
    outcomes.push(...(await Promise.all(waiting)), await outcome(x));
    await pool.close();
    return outcomes;`);
  const [first, killed, ...rest] = outcomes;
  expect([first, killed, rest.pop()]).toEqual([2e6, 'pool.reduce: a worker died', 2e6]);
  for (const waiting of rest) expect([killed, 2e6]).toContain(waiting);
});

import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { quotaOfCores } from '../../dist/kernels/engine/threads.js';

const hasAddon = nd.environment().engine === 'native';

/** What an expression gives in a process of its own, which has to end by itself and print nothing else. */
function inNode(expression, { flags = [], ...settings } = {}) {
  const { NDREDUCE_ISA: _isa, NDREDUCE_THREADS: _threads, ...env } = process.env;
  const script = `const nd = require('ndreduce'); Promise.resolve(${expression}).then((value) => console.log(JSON.stringify(value)))`;
  const options = { env: { ...env, ...settings }, timeout: 60_000 };
  return JSON.parse(execFileSync(process.execPath, [...flags, '-e', script], options));
}

test('configure gives every setting, and takes them back', () => {
  const before = nd.configure();
  expect(nd.configure({ native: false, threads: 3 })).toEqual({
    simd: true,
    native: false,
    threads: 3,
  });
  expect(nd.configure({ threads: undefined }).threads).toBe(3);
  expect(nd.configure(before)).toEqual(before);
});

test('a bad setting is refused, and changes nothing', () => {
  const before = nd.configure();
  for (const threads of [0, -1, 1.5, NaN, Infinity])
    expect(() => nd.configure({ native: false, threads })).toThrow(RangeError);
  expect(() => nd.configure({ threads: '2' })).toThrow(TypeError);
  expect(() => nd.configure({ native: 0 })).toThrow(/^configure: native must be/);
  expect(nd.configure()).toEqual(before);
});

test('environment and explain follow the settings', () => {
  const x = nd.ones([1000]);
  nd.configure({ native: false, threads: 4 });
  expect(nd.environment()).toEqual({
    engine: 'wasm',
    isa: 'simd128',
    threads: 1,
    reason: expect.stringContaining('configure({ native: true })'),
  });
  expect(nd.sum.explain(x)).toMatchObject({ backend: 'simd', engine: 'wasm', staging: 'copy' });
  nd.configure({ simd: false });
  expect(nd.environment()).toEqual({
    engine: 'js',
    isa: undefined,
    threads: 1,
    reason: expect.stringContaining('configure({ simd: true })'),
  });
  expect(nd.sum.explain(x)).toMatchObject({ backend: 'js', engine: 'js' });
});

test.runIf(hasAddon)('the add-on takes any number of threads', () => {
  nd.configure({ threads: 3 });
  expect(nd.environment()).toMatchObject({ engine: 'native', threads: 3, reason: undefined });
  nd.configure({ threads: 1e9 });
  expect(nd.sum(nd.ones([1e6])).get()).toBe(1e6);
});

test('a missing engine is passed over in silence, and environment says why', () => {
  const report = '[nd.sum(nd.ones([1000])).get(), nd.environment()]';
  const [total, { engine, reason }] = inNode(report, { flags: ['--no-addons'] });
  expect([total, engine]).toEqual([1000, 'wasm']);
  expect(reason).toMatch(/add-on .* did not load/);
  expect(inNode(report, { NDREDUCE_ISA: 'simd128' })[1].reason).toMatch(/NDREDUCE_ISA/);
  const [, plain] = inNode(`(delete globalThis.WebAssembly, ${report})`, {
    flags: ['--no-addons'],
  });
  expect(plain).toMatchObject({
    engine: 'js',
    reason: expect.stringMatching(/add-on.*WebAssembly/),
  });
});

test('the threads are by default the cores, or NDREDUCE_THREADS, and in a Worker one', () => {
  const threads = 'nd.configure().threads';
  const cores = Math.max(1, Math.min(availableParallelism(), Math.floor(quotaOfCores()), 8));
  expect(inNode(threads)).toBe(cores);
  expect(inNode(threads, { NDREDUCE_THREADS: '5' })).toBe(5);
  expect(inNode(threads, { NDREDUCE_THREADS: 'many' })).toBe(cores);
  const body = `require('worker_threads').parentPort.postMessage(require('ndreduce').configure().threads)`;
  const worker = `new (require('worker_threads').Worker)(${JSON.stringify(body)}, { eval: true })`;
  expect(inNode(`events.once(${worker}, 'message')`)).toEqual([1]);
});

test.each([
  ['none', { '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': 'max 100000\n' }, Infinity],
  [
    'version 2, from a group above',
    {
      '/proc/self/cgroup': '0::/a/b\n',
      '/sys/fs/cgroup/a/cpu.max': '250000 100000\n',
      '/sys/fs/cgroup/a/b/cpu.max': '400000 100000\n',
    },
    2.5,
  ],
  [
    'version 1',
    {
      '/proc/self/cgroup': '5:cpuset:/box\n4:cpu,cpuacct:/box\n',
      '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': '50000\n',
      '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
    },
    0.5,
  ],
])("a container's quota: %s", (_name, files, cores) => {
  expect(quotaOfCores((path) => files[path] ?? '')).toBe(cores);
});

test.runIf(hasAddon && process.platform === 'linux')(
  'importing loads no engine, and threads start only for a call that repays them',
  () => {
    const steps = `[() => {}, () => nd.sum(nd.ones([1000])), () => nd.sum(nd.ones([1e6]))]`;
    const look = `[/native.*[.]node/.test(fs.readFileSync('/proc/self/maps', 'utf8')), fs.readdirSync('/proc/self/task').length]`;
    const seen = inNode(`${steps}.map((step) => (step(), ${look}))`, { NDREDUCE_THREADS: '3' });
    const [[, threads]] = seen;
    expect(seen).toEqual([
      [false, threads],
      [true, threads],
      [true, threads + 2],
    ]);
  },
);

test.runIf(hasAddon)('the threads that a Worker has started outlive it safely', () => {
  const body = `const nd = require('ndreduce'); nd.sum(nd.ones([1e6])); nd.sum(nd.ones([1e6]))`;
  const ended = `events.once(new (require('worker_threads').Worker)(${JSON.stringify(body)}, { eval: true }), 'exit')`;
  const then = `${ended}.then(() => nd.sum(nd.ones([1e6])).get())`;
  expect(inNode(then, { NDREDUCE_THREADS: '3' })).toBe(1e6);
});

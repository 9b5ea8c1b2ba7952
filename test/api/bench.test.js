import { argmax, defineReduction, environment, max, sum, variance } from 'ndreduce';
import { benchmark, verifyKernel } from 'ndreduce/bench';
import { expect, test } from 'vitest';

function plainMax(n, data, stride, offset) {
  let best = -Infinity;
  for (let i = 0; i < n; i++) best = Math.max(best, data[offset + i * stride]);
  return best;
}

const failureOf = (float64) =>
  verifyKernel(
    defineReduction({ name: 'top', output: 'same', kernels: { generic: plainMax, float64 } }),
    'float64',
  ).failure;

test('benchmark gives a row for each case', async () => {
  const shapes = [
    [20, 20],
    [3, 3],
  ];
  const rows = await benchmark(sum, {
    shapes,
    dtypes: ['float32', 'int64'],
    dims: [0],
    against: { max },
    time: 1,
  });
  expect(rows.map(({ shape, kernel, backend }) => `${shape} ${kernel} ${backend}`)).toEqual([
    ...['20×20 float32 simd', '20×20 int64 simd', '3×3 float32 js', '3×3 int64 js'],
  ]);
  const { engine } = environment();
  expect(rows.map((row) => row.engine)).toEqual([engine, engine, 'js', 'js']);
  expect(Object.keys(rows[0]).slice(4)).toEqual([
    'engine',
    'median µs',
    'GB/s',
    'margin %',
    'vs max',
  ]);
  await expect(benchmark(Math.max)).rejects.toThrow(/op must be a reduction/);
});

test('verifyKernel passes right kernels', () => {
  expect(failureOf((...args) => plainMax(...args))).toBe(null);
  for (const op of [sum, variance, argmax]) {
    for (const dtype of ['float32', 'int16'])
      expect(verifyKernel(op, dtype)).toEqual({ ok: true, failure: null });
  }
});

test('verifyKernel finds the smallest input that a wrong kernel fails on', () => {
  expect(failureOf((n, data, _stride, offset) => plainMax(n, data, 1, offset))).toMatchObject({
    n: 2,
    stride: 2,
  });
  expect(failureOf((n, data, stride) => plainMax(n, data, stride, 0))).toMatchObject({
    n: 1,
    offset: 3,
  });
  expect(failureOf((...args) => plainMax(...args) || 0)).toMatchObject({
    values: [NaN],
    expected: NaN,
    actual: 0,
  });
  expect(failureOf((n, ...rest) => (n > 50 ? 0 : plainMax(n, ...rest))).n).toBe(51);
  expect(failureOf(() => JSON.parse('')).actual).toBeInstanceOf(SyntaxError);
});

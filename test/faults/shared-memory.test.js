// What a call reads and what it writes can be one memory, or be taken away meanwhile.
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';

test('out may overlap an argument', () => {
  const out = nd.array([
    [0.5, 0],
    [0, 0],
  ]);
  const x = nd.array([
    [0.9, 0.9, 0.9],
    [0, 0.5, 1],
  ]);
  expect(nd.movingQuantile.assign(x, 2, out.slice(0), out).toArray()).toEqual([
    [0.9, 0.9],
    [0, 0.5],
  ]);
  const ps = nd.array([1, 0]);
  expect(nd.quantile.assign(x, ps.flip(0), ps, { dim: 1 }).toArray()).toEqual([0.9, 1]);
});

describe('a callback that detaches a buffer gets a TypeError', () => {
  const custom = (callback) =>
    nd.defineReduction({
      name: 'custom',
      output: 'float64',
      kernels: { generic: () => callback(1) },
    });

  test.each([
    ['an accessor', (x, accessor) => nd.sum(x, { accessor })],
    ['an accessor of integers', (x, accessor) => nd.max(x, { accessor, dtype: 'int8' })],
    ['an order statistic', (x, accessor) => nd.median(x, { accessor })],
    ['a scan', (x, accessor) => nd.cumsum(x, { accessor })],
    ['a window', (x, accessor) => nd.moving(nd.sum, x, 2, { accessor })],
    ['groups', (x, accessor) => nd.groupBy(nd.sum, x, [1, 1, 2, 2], { accessor })],
    ['a predicate', (x, callback) => nd.findIndex(x, (value) => callback(value) > 5)],
    ['a kernel', (x, callback) => custom(callback)(nd.asarray(x).reshape([2, 2]), { dim: 1 })],
    ['map', (x, callback) => nd.map(callback, x)],
    ['the second set', (x, accessor) => nd.tversky([1], x, { accessor })],
    [
      'a mask',
      (x, accessor) => nd.sum([1, 2, 3, 4], { accessor, where: nd.greater(nd.lazy(x), 0) }),
    ],
    ['an argument', (x, accessor) => nd.indexOf(nd.ones([4, 1]), x, { accessor })],
    [
      "a reduction's out",
      (out, accessor) => nd.sum.assign(nd.ones([4, 1]), out, { dim: 1, accessor }),
    ],
    [
      "moving's out",
      (out, accessor) => nd.moving.assign(nd.sum, [1, 2, 3, 4], 1, out, { accessor }),
    ],
    ["a scan's out", (out, accessor) => nd.cumsum.assign([1, 2, 3, 4], out, { accessor })],
    ["map's out", (out, callback) => nd.map.assign(callback, [1, 2, 3, 4], out)],
  ])('%s', (_name, call) => {
    const x = Float64Array.of(1, 2, 3, 4);
    const detach = (value) => {
      if (x.length > 0) structuredClone(x, { transfer: [x.buffer] });
      return value;
    };
    expect(() => call(x, detach)).toThrow(
      expect.objectContaining({ name: 'TypeError', message: expect.stringMatching(/detached/) }),
    );
  });
});

test('a mask with holes is refused at its first', () => {
  const where = new nd.NDArray('generic', new Array(2 ** 32 - 1), [1], [1], 0, 'row-major');
  expect(() => nd.sum([1], { where })).toThrow(/where must be a bool array/);
});

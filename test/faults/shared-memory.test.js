// What a call reads, what it writes and its scratch can all be one memory, or be taken away meanwhile.
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';

describe('a view that reaches into the scratch of an array', () => {
  const N = 65536;
  const wholeBuffer = () => new Float64Array(nd.ones([N]).data.buffer).fill(1);

  test.each([
    ['variance', (w) => nd.variance(w), 0],
    ['median', (w) => nd.median(w), 1],
    ['a masked mean', (w) => nd.mean(w, { where: nd.greater(nd.lazy(w), 0) }), 1],
    ['a scan', (w) => nd.divide(nd.max(nd.cumsum(w)), w.length), 1],
    ['a window', (w) => nd.min(nd.movingMean(w, 8)), 1],
    [
      'an operand beside the array',
      (w) => nd.min(nd.multiply(w.subarray(0, N), w.subarray(-N))),
      1,
    ],
  ])('is read right, and not changed, by %s', (_name, call, expected) => {
    const w = wholeBuffer();
    expect(call(w).get()).toBe(expected);
    expect(w.every((value) => value === 1)).toBe(true);
  });
});

test('the scratch is not used where it is out', () => {
  const x = nd.ones([131_072]);
  const out = new Float64Array(x.data.buffer, x.data.byteLength, 50_000);
  nd.add.assign(nd.arange(50_000), x.slice([0, 50_000]), out);
  expect(out.findIndex((value, i) => value !== i + 1)).toBe(-1);
});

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

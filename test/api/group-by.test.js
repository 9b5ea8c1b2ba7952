import fc from 'fast-check';
import * as nd from 'ndreduce';
import { arange, argmax, groupBy, join, mean, quantiles, sum, zeros } from 'ndreduce';
import { describe, expect, test } from 'vitest';
import {
  build,
  buildMask,
  cases,
  onBothBackends,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { lanesOf } from '../support/oracle.js';

test('each group gets the elements that share its label, in order', () => {
  const arrays = cases({ shapes: smallShapes.filter((shape) => shape.length > 0) });
  fc.assert(
    fc.property(arrays, fc.nat(4), fc.boolean(), (arrayCase, anyDim, masked) => {
      const x = build(arrayCase);
      const dim = anyDim % x.ndims;
      const random = randomOf(arrayCase.seed);
      const labels = Array.from(
        { length: x.shape[dim] },
        () => ['a', 1, '1', NaN][Math.floor(random() * 4)],
      );
      const where = masked ? buildMask(x.shape, arrayCase.seed) : undefined;
      const { keys, values } = groupBy(join, x, labels, { dim, where });
      expect(keys).toEqual([...new Set(labels)]);
      expect(values.shape).toEqual(x.shape.with(dim, keys.length));
      const expected = lanesOf(x, { dims: [dim], where }).map((lane) =>
        keys.map((key) =>
          lane.values.filter((_, i) => Object.is(labels[lane.positions[i]], key)).join(),
        ),
      );
      expect(lanesOf(values, { dims: [dim] }).map((lane) => lane.values)).toEqual(expected);
    }),
  );
});

test('the accumulator is never narrow', () => {
  expect(groupBy(mean, Uint16Array.of(50000, 30000), [0, 0]).values.toArray()).toEqual([40000]);
});

test('arguments and options reach the reduction', () => {
  const labels = ['a', 'b', 'a'];
  expect(groupBy(quantiles, [1, 5, 3], labels, [0, 1]).values.toArray()).toEqual([
    [1, 5],
    [3, 5],
  ]);
  expect(groupBy(argmax, [1, 5, 3], labels, { dtype: 'int64' }).values.toArray()).toEqual([1n, 0n]);
  expect(
    groupBy(sum, [{}, {}, {}], labels, { accessor: (_, index) => index }).values.toArray(),
  ).toEqual([2, 1]);
});

test('dates of one instant are one label', () => {
  expect(groupBy(sum, [1, 2, 4], [new Date(5), 5, new Date(5)]).values.toArray()).toEqual([5, 2]);
});

test('there may be as many groups as elements', () => {
  const x = arange(200_000);
  expect(groupBy(sum, x, x).values.data).toEqual(x.data.slice());
});

test('labels of the wrong shape are refused', () => {
  expect(() => groupBy(sum, zeros([3, 2]), [1, 2])).toThrow(/labels must be of shape \[3\]/);
  expect(() => groupBy(sum, [1], [[1]])).toThrow(RangeError);
  expect(() => groupBy(Math.max, [1], [1])).toThrow(/op must be a reduction/);
});

describe('a long group is as accurate as a long lane', () => {
  const n = 600_000;
  const patterns = {
    'one group': () => 0,
    'a few groups': (i) => i % 5,
    'one group among many': (i) => (i % 7 ? 0 : i % 3001),
    'many groups': (i) => i % 200,
    runs: (i) => (i >> 9) % 3,
  };

  test.each(Object.keys(patterns))('%s', (name) => {
    const made = nd.groups(new Int32Array(n).map((_, i) => patterns[name](i)));
    const [size] = made.sizes;
    const first = (op, x) => groupBy(op, x, made).values.get(0);
    const tenths = new Float64Array(n).fill(0.1);
    const small = new Float64Array(n).map((_, i) => (i === 0 ? 4e6 : i % 11));
    const members = small.filter((_, i) => patterns[name](i) === 0);
    onBothBackends(() => {
      expect(Math.abs(first(sum, tenths) / (size / 10) - 1)).toBeLessThan(2e-15);
      expect(first(nd.variance, tenths)).toBe(0);
      const error =
        first(nd.variance, nd.add(nd.lazy(small), 1e9)) / nd.variance(members).get() - 1;
      expect(Math.abs(error)).toBeLessThan(1e-14);
    });
  });

  test('no partial sum overflows', () => {
    const labels = new Int32Array(4000).map((_, i) => i % 20);
    const x = new Float64Array(4000).map((_, i) =>
      i % 20 ? 1 : i < 2000 ? 2 ** 1023 : -(2 ** 1023),
    );
    const { values } = groupBy({ sum, variance: nd.variance }, x, labels);
    expect(values.sum.toArray()).toEqual([0, ...Array(19).fill(200)]);
    expect(values.variance.toArray()).toEqual([Infinity, ...Array(19).fill(0)]);
    expect(groupBy(mean, nd.abs(x), labels).values.get(0)).toBe(2 ** 1023);
  });
});

test('64-bit integers stay exact', () => {
  const big = 2n ** 60n;
  const labels = ['a', 'b', 'a'];
  const { values } = groupBy({ sum, max: nd.max }, BigInt64Array.of(big, 1n, big + 1n), labels);
  expect([values.sum.toArray(), values.max.toArray()]).toEqual([
    [2n * big + 1n, 1n],
    [big + 1n, 1n],
  ]);
  const gappy = [big + 1n, null, big];
  expect(groupBy(nd.max, gappy, labels, { skipNaN: true }).values.toArray()).toEqual([
    big + 1n,
    NaN,
  ]);
  expect(() => groupBy(nd.max, gappy, labels)).toThrow(/safe integer/);
});

test('each lane has its own argument, in every group', () => {
  const over = nd.defineReduction({
    name: 'over',
    output: 'float',
    args: ['limit'],
    formula: (x, limit) => nd.subtract(sum(x), limit),
  });
  for (const order of ['row-major', 'column-major']) {
    for (const width of [2, 40]) {
      const limits = arange(2 * width).reshape([2, width]);
      const labels = Array.from({ length: 30 }, (_, i) => +(i % 3 > 0));
      const { values } = groupBy(over, nd.ones([2, 30, width], { order }), labels, limits, {
        dim: 1,
      });
      expect(values.toArray()).toEqual(
        limits.toArray().map((row) => [10, 20].map((n) => row.map((limit) => n - limit))),
      );
    }
  }
});

test('a position in no group is not looked at', () => {
  const made = nd.groups([1, null, 1], { skipMissing: true });
  for (const op of [mean, nd.median]) {
    expect(groupBy(op, [1, 'x', 3], made).values.toArray()).toEqual([2]);
    expect(
      groupBy(op, [{ v: 1 }, null, { v: 3 }], made, { accessor: ({ v }) => v }).values.toArray(),
    ).toEqual([2]);
    expect(
      groupBy(op, Float64Array.of(1, 2, 3), made, { weights: [1, -1, 1] }).values.toArray(),
    ).toEqual([2]);
    expect(() => groupBy(op, [1, 2, 'x'], made)).toThrow(/index \[2\]/);
    expect(() => groupBy(op, [1, 2, 3], made, { weights: [1, 1, -1] })).toThrow(/weights must be/);
  }
});

test('an accessor is called once for an element, and may itself group', () => {
  const x = arange(1000);
  const labels = x.toArray().map((i) => i % 2);
  let calls = 0;
  const accessor = (value) => (calls++ % 400 ? value : groupBy(nd.max, x, x).values.get(value));
  const ops = { sum, low: nd.min, middle: nd.median };
  const { values } = groupBy(ops, x, labels, { accessor });
  expect(Object.values(values).map((own) => own.toArray())).toEqual([
    [249500, 250000],
    [0, 1],
    [499, 500],
  ]);
  expect(nd.summarize(ops, x, { accessor }).sum.get()).toBe(499500);
  expect(groupBy(sum, x, labels, { accessor }).values.toArray()).toEqual([249500, 250000]);
  expect(calls).toBe(3000);
});

test('each of several reductions gets the inputs, arguments and options that it takes', () => {
  const ops = { n: nd.count, spread: nd.variance, dot: nd.dot };
  const { values } = groupBy(ops, [1, 3, 5], { k: [0, 0, 1] }, [2, 2, 2], { correction: 0 });
  expect(Object.values(values).map((own) => own.toArray())).toEqual([
    [2, 1],
    [1, 0],
    [8, 10],
  ]);
  const { at, mean: average } = nd.summarize(
    { at: nd.indexOf, mean },
    [
      [1, 3],
      [3, 5],
    ],
    3,
  );
  expect([at.toArray(), average.get()]).toEqual([[1, 0], 3]);
});

test('calls of one size do not see the buffers of one another', () => {
  const x = arange(70_000);
  const byParity = x.data.map((i) => i % 2);
  const kept = nd.groups({ byParity, again: byParity });
  const inner = () => groupBy(nd.median, x, nd.floor(nd.divide(x, 35_000))).values.get(1);
  const middle = nd.defineReduction({
    name: 'middle',
    output: 'float64',
    kernels: { generic: (n, data, stride, offset) => inner() + data[offset + (n / 2) * stride] },
  });
  inner();
  for (const labels of [byParity, kept])
    expect(groupBy(middle, x, labels).values.toArray()).toEqual([87_499.5, 87_500.5]);
});

test('a registered kernel serves groups too', () => {
  const undo = sum.register('float64', (n) => -n);
  const { values } = groupBy({ sum, mean }, Float64Array.of(1, 2, 3), [0, 1, 0]);
  undo();
  expect([values.sum.toArray(), values.mean.toArray()]).toEqual([
    [-2, -1],
    [2, 2],
  ]);
});

test.each([
  [() => groupBy({}, [1], [1]), TypeError, /an object of reductions must have one or more/],
  [() => nd.summarize({}, [1]), TypeError, /an object of reductions must have one or more/],
  [() => nd.summarize(sum, [1]), TypeError, /op must be an object of reductions/],
  [() => groupBy({ a: sum, b: 1 }, [1], [1]), TypeError, /op.b must be a reduction/],
  [() => groupBy({ sum }, [1], [1], { correction: 0 }), TypeError, /unknown option 'correction'/],
  [() => groupBy(sum, [1], [1], { keepdims: true }), TypeError, /unknown option 'keepdims'/],
  [() => groupBy(sum, [1], [1], 5), TypeError, /an extra argument/],
  [() => groupBy(nd.quantile, [1], [1]), TypeError, /p must be/],
  [() => groupBy(sum, [1], [1], { absolute: 1 }), TypeError, /absolute must be/],
  [
    () => groupBy(sum, zeros([2, 3, 4]), zeros([2, 3]), { dims: [1, 2] }),
    RangeError,
    /labels must be of shape \[3, 4\], one for each position of dimensions \[1, 2\]; got shape \[2, 3\]/,
  ],
  [() => groupBy(nd.max, Int8Array.of(1), nd.groups([1], { keys: [2] })), RangeError, /empty lane/],
])('%s is refused', (call, Kind, message) => {
  expect(call).toThrow(Kind);
  expect(call).toThrow(message);
});

test.each([3, 3000])("a user's kernel gets truths as 0 and 1, among %i elements", (length) => {
  const kernels = { generic: (_n, data, _stride, offset) => data[offset] };
  const firstByte = nd.defineReduction({ name: 'firstByte', output: 'float64', kernels });
  const labels = Array.from({ length }, (_, i) => i % 2);
  for (const rows of [1, 2]) {
    const data = new Uint8Array(rows * length).fill(7);
    const x = new nd.NDArray('bool', data, [rows, length], [length, 1], 0, 'row-major');
    const { values } = groupBy(firstByte, x, labels, { dim: 1 });
    expect([...values]).toEqual(Array(2 * rows).fill(1));
  }
});

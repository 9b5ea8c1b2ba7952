import {
  any,
  argmax,
  argmin,
  array,
  count,
  max,
  mean,
  NDArray,
  ones,
  scalar,
  sum,
  variance,
  zeros,
} from 'ndreduce';
import { describe, expect, test } from 'vitest';

const grid = () =>
  array([
    [1, 2, 3],
    [4, 5, 6],
  ]);

describe('options', () => {
  test('dims and dim choose the lanes', () => {
    expect(sum(grid(), { dim: -1 }).toArray()).toEqual([6, 15]);
    expect(sum(grid(), { dims: [] }).toArray()).toEqual(grid().toArray());
    expect(sum(grid(), { dim: undefined, axis: undefined, keepdims: true }).toArray()).toEqual([
      [21],
    ]);
    expect(
      argmax(
        [
          [1, 9],
          [2, 3],
        ],
        { dims: [1, 0] },
      ).get(),
    ).toBe(1);
  });

  test('dtype never lowers the working precision', () => {
    expect(sum([0.6, 0.6, 0.9], { dtype: 'uint8' }).get()).toBe(2);
    expect(any([1], { dtype: 'generic' }).get()).toBe(true);
    expect(argmin([3, 1], { dtype: 'int64' }).get()).toBe(1n);
  });

  test('where takes plain booleans, and hides what is no number', () => {
    expect(sum(grid(), { dim: 1, where: [true, false, true] }).toArray()).toEqual([4, 10]);
    expect(sum([1, 'two', 3], { where: [true, false, true] }).get()).toBe(4);
  });

  test('an accessor gets each unmasked element with its row-major index', () => {
    const x = array([
      [{ v: 1 }, null],
      [{ v: 3 }, { v: 4 }],
    ]).transpose();
    const seen = [];
    const accessor = (element, index) => seen.push(index) && element.v;
    expect(
      sum(x, {
        dim: 0,
        accessor,
        where: [
          [true, true],
          [false, true],
        ],
      }).toArray(),
    ).toEqual([1, 7]);
    expect(seen.sort()).toEqual([0, 1, 3]);
  });

  test('an accessor may run another reduction', () => {
    const rows = Array.from({ length: 40_000 }, () => ({ values: [1, 2, 3] }));
    expect(sum(rows, { accessor: (row) => mean(row.values).get() }).get()).toBe(80_000);
  });

  test('null and undefined are NaN', () => {
    expect(sum([1, null]).get()).toBe(NaN);
    expect(mean([1, null, undefined, 3], { skipNaN: true }).get()).toBe(2);
    expect(count(['a', null, NaN, 0], { skipNaN: true }).get()).toBe(2);
  });

  test('any stops at the first truthy element', () => {
    let calls = 0;
    expect(any([0, '', {}, 0, 0], { accessor: (value) => ++calls && value }).get()).toBe(true);
    expect(calls).toBe(3);
  });
});

describe('assign', () => {
  test('writes through any strides and dtype, and returns out', () => {
    const whole = zeros([5], { dtype: 'int64' });
    const out = whole.slice([null, null, -2]);
    expect(mean.assign(grid(), out, { dim: 0 })).toBe(out);
    expect(whole.toArray()).toEqual([4n, 0n, 3n, 0n, 2n]);
    const plain = [0, 0];
    expect(max.assign(grid(), plain, { dim: 1 })).toBe(plain);
    expect(plain).toEqual([3, 6]);
  });

  test('lets out overlap x', () => {
    const x = ones([3000, 3000], { dtype: 'float32' });
    const out = sum.assign(x, x.slice(-1), { dim: 1 });
    expect(new Set(out.toArray())).toEqual(new Set([3000]));
  });

  const failures = [
    [{ axis: 0 }, TypeError, /^sum.assign: unknown option 'axis'; use 'dim'/],
    [{ keepDims: true }, TypeError, /use 'keepdims'/],
    [{ colour: 1 }, TypeError, /it takes dims, dim, keepdims/],
    [{ dim: 0, dims: [0] }, TypeError, /dims must be left out, since dim is given; got \[0\]/],
    [{ dim: 2 }, RangeError, /dim must be from -2 to 1; got 2/],
    [{ dim: 0.5 }, RangeError, /dim must be an integer; got 0.5/],
    [{ dim: '0' }, TypeError, /dim must be an integer; got '0'/],
    [{ dim: null }, TypeError, /got null/],
    [{ dims: 0 }, TypeError, /dims must be an array/],
    [{ dims: [1, -1] }, RangeError, /dims must be free of repeats; got \[1, -1\]/],
    [{ dim: 1, keepdims: 1 }, TypeError, /keepdims must be a boolean; got 1/],
    [{ dim: 1, keepdims: true }, RangeError, /out must have shape \[2, 1\]; got \[2\]/],
    [{ dim: 1, dtype: 'float32' }, TypeError, /out decides/],
    [{ dim: 1, where: ones([3]) }, TypeError, /where must be a bool array/],
    [
      { dim: 1, where: [true, false] },
      RangeError,
      /where must broadcast to shape \[2, 3\]; got shape \[2\]/,
    ],
    [{ dim: 1, accessor: 'v' }, TypeError, /accessor must be a function/],
    [
      { dim: 1, accessor: (v) => (v > 5 ? 'six' : v) },
      TypeError,
      /element at index \[1, 2\] must be a number.*got 'six'/,
    ],
    [
      { dim: 1, accessor: (v) => v * 10 },
      RangeError,
      /cannot store 150 in int8, which takes -128 to 127/,
    ],
    [{ dim: 1, accessor: (v) => (v > 5 ? null : v) }, RangeError, /cannot store NaN in int8/],
    [1, TypeError, /options must be an object; got 1/],
  ];

  test.each(failures)('leaves out alone when %j fails', (options, kind, message) => {
    const out = Int8Array.of(7, 7);
    expect(() => sum.assign(grid(), out, options)).toThrow(kind);
    expect(() => sum.assign(grid(), out, options)).toThrow(message);
    expect([...out]).toEqual([7, 7]);
  });

  test('refuses an out that cannot be written', () => {
    const repeated = new NDArray('float64', new Float64Array(1), [2], [0], 0, 'row-major');
    for (const out of [
      undefined,
      repeated,
      scalar(0).broadcastTo([2]),
      Object.freeze([0, 0]),
      [[0], [0]],
    ]) {
      expect(() => sum.assign(grid(), out, { dim: 1 })).toThrow(/^sum.assign: out must be/);
    }
  });
});

test('other bad input gets a clear error', () => {
  expect(() => variance(grid(), { ddof: 0 })).toThrow(/use 'correction'/);
  expect(() => variance(grid(), { correction: -1 })).toThrow(RangeError);
  expect(() => sum(grid(), { dtype: 'float16' })).toThrow(RangeError);
  expect(() => argmax(grid(), { dtype: 'float32' })).toThrow(/one of 'int32', 'int64', 'generic'/);
  expect(() => sum(5)).toThrow(/^sum: x must be an NDArray/);
  expect(() => sum(grid(), {}, {})).toThrow(/extra argument/);
  expect(() => max([1, {}])).toThrow(/index \[1\]/);
  expect(() => max([2n ** 60n, 1])).toThrow(RangeError);
  expect(() => sum(scalar(1).broadcastTo([2 ** 39, 2]), { dim: 1 })).toThrow(
    /^sum: cannot allocate/,
  );
  expect(() => count(scalar(1).broadcastTo([2 ** 40]))).toThrow(
    /cannot store 1099511627776 in int32/,
  );
});

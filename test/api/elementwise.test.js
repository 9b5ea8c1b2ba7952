import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { build, cases, DTYPES, mediumShapes, smallShapes } from '../support/arrays.js';
import { elementOf, flatten, indicesOf } from '../support/oracle.js';

const { add, arange, array, map, polyval, signum, subtract } = nd;
const OPERATIONS = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
};

test.each(Object.keys(OPERATIONS))('%s and map broadcast any two arrays', (name) => {
  const operate = (a, b) => OPERATIONS[name](Number(a), Number(b));
  fc.assert(
    fc.property(
      cases({ shapes: fc.oneof(smallShapes, mediumShapes) }),
      fc.constantFrom(...DTYPES),
      fc.nat(31),
      (arrayCase, dtype, bits) => {
        const a = build(arrayCase);
        const shape = a.shape.map((size, dim) => ((bits >> dim) & 1 ? 1 : size)).slice(bits % 2);
        const b = build({ dtype, shape, layout: 'any', seed: bits });
        const expected = indicesOf(a.shape).map((index) =>
          operate(elementOf(a, index), elementOf(b, index)),
        );
        const narrow = a.dtype === 'float32' && dtype === 'float32';
        expect(flatten(nd[name](a, b))).toEqual(narrow ? expected.map(Math.fround) : expected);
        expect(flatten(map(operate, a, b))).toEqual(expected);
      },
    ),
  );
});

test('a number does not decide the dtype', () => {
  expect([
    add(new Float32Array(1), 1).dtype,
    add(1, 2).dtype,
    add(new Int8Array(1), 1).dtype,
  ]).toEqual(['float32', 'float64', 'float64']);
});

test('64-bit integers keep their digits', () => {
  const times = BigInt64Array.of(2n ** 60n + 1n, 2n ** 60n + 4n);
  expect(subtract(times, 2n ** 60n).toArray()).toEqual([1, 4]);
  expect(add.assign(times, 1, new BigInt64Array(2))[0]).toBe(2n ** 60n + 2n);
  expect(nd.multiply(2 ** 31 - 1, 2 ** 31 - 1, { dtype: 'int64' }).get()).toBe(
    (2n ** 31n - 1n) ** 2n,
  );
});

test('out may overlap an operand', () => {
  const x = arange(5000);
  expect(new Set(add.assign(x, x.flip(0), x).toArray())).toEqual(new Set([4999]));
  const grid = array([
    [1, 2],
    [3, 4],
  ]);
  expect(subtract.assign(grid, grid.slice(0), grid).toArray()).toEqual([
    [0, 0],
    [2, 2],
  ]);
  expect(map.assign((value) => value, grid.transpose(), grid).toArray()).toEqual([
    [0, 2],
    [0, 2],
  ]);
});

test('signum keeps the dtype, NaN and -0', () => {
  expect(signum(Float32Array.of(-2, -0, 0, NaN, 9)).toArray()).toEqual([-1, -0, 0, NaN, 1]);
  expect(signum(BigInt64Array.of(-(2n ** 62n), 0n)).toArray()).toEqual([-1n, 0n]);
  for (const dtype of DTYPES) expect(signum(nd.ones([1], { dtype })).dtype).toBe(dtype);
});

test('polyval starts at the highest degree', () => {
  expect(polyval([4, 2, 6, -17], [[10], [-3]]).toArray()).toEqual([[4243], [-125]]);
  expect([polyval([1, 0], Infinity).get(), polyval([], 3).get()]).toEqual([Infinity, 0]);
});

test('map takes any elements, and a dtype', () => {
  expect(map((word, n) => word.repeat(n), ['a', 'b'], 2, { dtype: 'generic' }).toArray()).toEqual([
    'aa',
    'bb',
  ]);
});

test('bad input is refused and changes nothing', () => {
  const out = Float64Array.of(7, 7);
  expect(() => add.assign([1, 2], [1, 2, 3], out)).toThrow(
    /must broadcast together; got \[2\] and \[3\]/,
  );
  expect(() => add.assign([1, 'two'], 1, out)).toThrow(/index \[1\]/);
  expect(() => add.assign([1, 2], '1', out)).toThrow(/b must be a number or an array/);
  expect(() => map.assign((value) => (value > 1 ? {} : 0), [1, 2], out)).toThrow(TypeError);
  expect(() => polyval.assign([[1]], [1, 2], out)).toThrow(/one-dimensional/);
  expect(() => map(Math.abs)).toThrow(TypeError);
  expect([...out]).toEqual([7, 7]);
});

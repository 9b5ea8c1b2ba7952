import { readFileSync } from 'node:fs';
import { array, NDArray } from 'ndreduce';
import * as compute from 'ndreduce/compute';
import { describe, expect, test } from 'vitest';

const { arrayfun, find, incrmminmax, incrmsum, incrmvariance, midsummary, mmean } = compute;
const { polyval, quantile, signum, truncmean, tversky, umidmean, variance } = compute;

const upTo = (n) => Array.from({ length: n }, (_, i) => i + 1);
const feed = (acc, values) => values.map((value) => structuredClone(acc(value)));
const positive = (value) => value > 0;
const plus = (a, b) => a + b;

function near(expected) {
  if (Array.isArray(expected)) return expected.map(near);
  if (typeof expected !== 'number') return expected;
  return expect.closeTo(expected, 10 - Math.log10(Math.max(1, Math.abs(expected))));
}

/** The fields of a dstructs-matrix. */
function matrix(data, shape, strides = [shape[1], 1], offset = 0) {
  return { data, shape, strides, offset, dtype: 'float64', ndims: 2, length: shape[0] * shape[1] };
}

/** The exact class, since `toThrow(Error)` takes any subclass. */
function classThrownBy(call) {
  try {
    call();
  } catch (error) {
    return error.constructor;
  }
}

test('there are 14 exports', () => {
  expect(Object.keys(compute)).toHaveLength(14);
});

// Each result in the fixture is what the original npm package returned for those arguments.
describe('values recorded from the originals', () => {
  const recorded = JSON.parse(readFileSync(new URL('../fixtures/compute.json', import.meta.url)));
  test.each(Object.entries(recorded))('%s', (name, cases) => {
    for (const { args, feed: values, result } of cases) {
      const got = compute[name](...args, ...(name === 'find' ? [positive] : []));
      expect(values ? [got(), ...feed(got, values), got()] : got).toEqual(near(result));
    }
  });
});

describe('order statistics', () => {
  const data = Object.freeze([2, 4, 5, 3, 8, 2, 4, 4, 100, 0]);

  test('truncmean', () => {
    expect(truncmean(data, 0.1)).toBe(4);
    expect(truncmean(data, 2)).toEqual(near(11 / 3));
    expect(truncmean(data, 0.19, { interpolate: true })).toEqual(near(3.7));
    expect(truncmean([], 0.1)).toBe(null);
    const rows = data.map((value) => ['x', value]);
    expect(truncmean(rows, 0.1, { accessor: (row) => row[1] })).toBe(4);
  });

  test('quantile, midsummary and umidmean', () => {
    expect(quantile([4, 3, 5, 1, 2], 0.25)).toBe(2);
    expect(quantile([], 0)).toBeNaN();
    expect(quantile([3, NaN, 1], 0.9)).toBeNaN();
    const options = Object.freeze({});
    expect([0, 0.25, 0.5].map((p) => midsummary(data, p, options))).toEqual([50, 3.5, 4]);
    expect([umidmean(upTo(8)), umidmean(upTo(12), true)]).toEqual([6.5, 9.5]);
  });

  test('a sorted quantile reads only a few elements', () => {
    let reads = 0;
    const watched = new Proxy(upTo(10_000), {
      get(target, key) {
        if (key !== 'length') reads++;
        return target[key];
      },
    });
    expect(quantile(watched, 0.5, { sorted: true })).toBe(5000.5);
    expect(reads).toBeLessThan(10);
  });
});

describe('variance', () => {
  test('of a list', () => {
    expect([variance([]), variance([7]), variance([2, 6])]).toEqual([null, 0, 8]);
    expect(variance([2, 6], { bias: true })).toBe(4);
    expect(variance({ length: 2, 0: 2, 1: 6 })).toBe(8);
    expect(variance([[2], [5]], { accessor: ([value], i) => value + i })).toBe(8);
  });

  test.each([
    ['dstructs-matrix', matrix(Float64Array.from(upTo(25)), [5, 5])],
    ['NDArray', array(upTo(25), { shape: [5, 5] })],
  ])('of a %s', (_name, x) => {
    expect(variance(x)).toBeInstanceOf(NDArray);
    expect(variance(x).toArray()).toEqual(Array(5).fill([2.5]));
    expect(variance(x, { dim: 1 }).toArray()).toEqual([Array(5).fill(62.5)]);
    expect(variance(x, { dim: 1, dtype: 'uint8' }).data).toEqual(new Uint8Array(5).fill(62));
    expect(variance(x, { dtype: 'uint8_clamped' }).dtype).toBe('uint8c');
  });

  test('of a matrix with one row, one column or no elements', () => {
    expect(variance(array([[2, 6]]), { bias: true })).toBe(4);
    expect(variance(matrix(Float64Array.of(2, 99, 6), [2, 1], [2, 1]))).toBe(8);
    expect(variance(matrix(new Float64Array(0), [0, 3]))).toBe(null);
  });
});

describe('moving statistics', () => {
  test('mmean in place', () => {
    const plain = [1, 3, 5, 9];
    expect(mmean(plain, 2, { copy: false })).toBe(plain);
    expect(plain).toEqual([2, 4, 7]);
    const typed = Float64Array.of(1, 3, 5, 9);
    expect(mmean(typed, 2, { copy: false })).toEqual(Float64Array.of(2, 4, 7));
    expect([...typed]).toEqual([2, 4, 7, 9]);
  });

  test('accumulators', () => {
    expect([incrmsum(3)(), incrmvariance(3)(), incrmminmax(3)()]).toEqual([null, null, null]);
    expect(feed(incrmsum(3), [2, 3, 2, -2, 9])).toEqual([2, 5, 7, 3, 9]);
    expect(feed(incrmvariance(3), [2, 4, 0, -2, -1])).toEqual(near([0, 2, 4, 28 / 3, 1]));
    expect(feed(incrmvariance(1), [2, 4])).toEqual([0, 0]);
    expect(feed(incrmminmax(2), [1, NaN, 2, 3]).flat()).toEqual([1, 1, NaN, NaN, NaN, NaN, 2, 3]);
  });

  test('incrmminmax returns one array', () => {
    const own = incrmminmax(2);
    expect(own(1)).toBe(own(2));
    const out = new Float32Array(2);
    expect(incrmminmax(out, 2)(5)).toBe(out);
    expect([...out]).toEqual([5, 5]);
  });

  test.each([NaN, Infinity, 1e30])('%d leaves no trace', (spike) => {
    const values = [1, spike, 2, 4];
    expect(mmean(values, 2).at(-1)).toBe(3);
    expect(feed(incrmsum(2), values).at(-1)).toBe(6);
    expect(feed(incrmvariance(2), values).at(-1)).toBe(2);
  });
});

test('find stops at the last match wanted', () => {
  const data = [[1], [-1], [2], [3]];
  const calls = [];
  const found = find(data, { k: -1, returns: '*' }, (...args) => calls.push(args));
  expect(found).toEqual([[3, [3]]]);
  expect(calls).toEqual([[[3], 3, data]]);
  expect(find([1, -1, 2], positive)).toEqual([0, 2]);
});

test('tversky', () => {
  expect(tversky([2, 5, 7, 9], [3, 5, 7, 11])).toBe(1 / 3);
  expect(tversky('Harry', 'Hans')).toBe(1 / 3);
  expect(tversky('Harry', 'hans', { alpha: 0.8, beta: 2, symmetric: true })).toEqual(near(1 / 7));
  expect(tversky('😀', '😁')).toBe(0);
  expect(tversky([[1, 2]], [[1, 2]])).toBe(0);
  expect(tversky([NaN, 1], [1])).toBeNaN();
});

test('polyval', () => {
  const coefficients = [4, 2, 6, -17];
  expect(polyval(coefficients, 10)).toBe(4243);
  expect(polyval(coefficients, [10, -3])).toEqual([4243, -125]);
  expect(polyval([1, 2], Infinity)).toBe(Infinity);
  const rows = [[10], [-3]];
  expect(polyval(coefficients, rows, { copy: false, accessor: (row) => row[0] })).toBe(rows);
  expect(rows).toEqual([4243, -125]);
});

describe('signum', () => {
  test('of numbers and lists', () => {
    expect([-4, -0, NaN].map((value) => signum(value))).toEqual([-1, -0, NaN]);
    expect(signum([-4, -0, NaN])).toEqual([-1, -0, NaN]);
    const typed = Float32Array.of(-4, NaN, 2);
    expect(signum(typed)).toEqual(Int8Array.of(-1, 0, 1));
    expect(signum(typed, { copy: false })).toBe(typed);
    expect([...typed]).toEqual([-1, NaN, 1]);
  });

  test('of a transposed matrix', () => {
    const x = matrix(Float64Array.of(-2, -3, 0, 5), [2, 2], [1, 2]);
    expect(signum(x).dtype).toBe('int8');
    expect(signum(x).toArray().flat()).toEqual([-1, 0, -1, 1]);
    expect(signum(x, { copy: false })).toBe(x);
    expect([...x.data]).toEqual([-1, -1, 0, 1]);
  });

  test('along a path, where an element has it as its own', () => {
    const shared = { x: [0, 9] };
    const data = [{ x: [5, -5] }, { y: 3 }, null, Object.create(shared)];
    expect(signum(data, { path: 'x|1', sep: '|' })).toBe(data);
    expect(data.slice(0, 3)).toEqual([{ x: [5, -1] }, { y: 3 }, null]);
    expect(shared.x).toEqual([0, 9]);
  });

  test.each(['__proto__.x', 'constructor.prototype.x', 'a.prototype'])('refuses %s', (path) => {
    expect(() => signum([{ a: {} }], { path })).toThrow(/signum: path must be free of/);
  });
});

describe('arrayfun', () => {
  const [a, b] = [Int8Array.of(1, 2), Float32Array.of(10, 20)];

  test.each([arrayfun, arrayfun.raw])('%o', (apply) => {
    expect(apply(plus, a, b)).toEqual(Float64Array.of(11, 22));
    expect(apply(plus, a, [127, 0.5], { dtype: 'int8' })).toEqual(Int8Array.of(-128, 2));
    expect(apply(String, a, { dtype: 'generic' })).toEqual(['1', '2']);
    for (const out of [new Array(2), new Uint8Array(2)]) {
      expect(apply(plus, out, a, b, { out: true })).toBe(out);
      expect([...out]).toEqual([11, 22]);
    }
  });

  test.each([arrayfun.factory, arrayfun.rawFactory])('%o', (factory) => {
    expect(factory(2)(plus, a, b)).toEqual(Float64Array.of(11, 22));
    expect(factory(2, { dtype: 'int16' })(plus, a, b)).toEqual(Int16Array.of(11, 22));
    const bound = factory(plus, 2, { dtype: 'int32' });
    expect(bound(a, b)).toEqual(Int32Array.of(11, 22));
    expect(bound(a, b)).not.toBe(bound(a, b));
  });

  test('create', () => {
    const out = [0, 0];
    expect(arrayfun.create(2)(plus, out, a, b)).toBe(out);
    expect(arrayfun.create(plus, 2)(out, out, a)).toEqual([12, 24]);
  });

  test('raw takes its length from the first array', () => {
    expect([...arrayfun.raw(plus, a, [1, 2, 3])]).toEqual([2, 4]);
    expect([...arrayfun.raw(plus, a, [1])]).toEqual([2, NaN]);
  });
});

test('float32 input gives what the same values in a plain array give', () => {
  const typed = Float32Array.of(0.1, 0.7, 0.2, 1.3, 0.9, 2.3, 5.1, 0.3);
  for (const call of [
    (x) => truncmean(x, 1),
    (x) => quantile(x, 0.5),
    (x) => midsummary(x, 0.25),
    (x) => umidmean(x),
    (x) => variance(x),
    (x) => mmean(x, 3),
    (x) => polyval(x, x),
    (x) => find(x, positive),
    (x) => tversky(x, x.slice(2)),
  ]) {
    expect(call(typed)).toEqual(near(call([...typed])));
  }
});

describe('wrong arguments', () => {
  const x = upTo(8);
  const square = array(upTo(4), { shape: [2, 2] });

  test('throw the class of error that the original throws', () => {
    const classes = new Map([
      [
        TypeError,
        [
          () => truncmean('12', 0),
          () => truncmean(x, NaN),
          () => truncmean(x, 0, undefined),
          () => truncmean(x, 0, { sorted: 1 }),
          () => quantile(x, 1.5),
          () => midsummary(x, 0.6),
          () => umidmean(x, 'yes'),
          () => variance(5),
          () => variance(array(x)),
          () => variance(square, { dim: 0 }),
          () => mmean(x, 0),
          () => mmean(x, 1.5),
          () => incrmsum(0),
          () => incrmvariance(2.5),
          () => incrmminmax(),
          () => incrmminmax({}, 2),
          () => find(x, { k: 0.5 }, positive),
          () => find(x, { returns: 'keys' }, positive),
          () => find(x, {}),
          () => tversky(x, x, { alpha: -1 }),
          () => polyval([], 1),
          () => polyval([1], [NaN]),
          () => signum(null),
          () => signum(x, { path: 1 }),
          () => arrayfun(x, x),
          () => arrayfun(plus, x, 5),
          () => arrayfun(plus, x, 5, {}),
          () => arrayfun.factory(0),
          () => arrayfun.factory(1)(5, x),
          () => arrayfun.create(5, 1),
        ],
      ],
      [
        RangeError,
        [
          () => truncmean(x, 0.6),
          () => truncmean(x, 5),
          () => truncmean([], 1),
          () => variance(square, { dim: 3 }),
        ],
      ],
      [
        Error,
        [
          () => umidmean(upTo(5)),
          () => variance(square, { dtype: 'float' }),
          () => mmean(x, 9),
          () => tversky('a', ['a']),
          () => arrayfun(plus),
          () => arrayfun(plus, x, { out: true }),
          () => arrayfun(plus, x, [1]),
          () => arrayfun(plus, x, { dtype: 'float' }),
          () => arrayfun.factory(plus, 2)(x),
          () => arrayfun.create(plus, 2)([0], x, x),
        ],
      ],
    ]);
    for (const [expected, calls] of classes) {
      for (const call of calls) expect(classThrownBy(call), String(call)).toBe(expected);
    }
  });

  test('do not include an unknown option', () => {
    expect(variance([2, 6], { colour: 'red' })).toBe(8);
  });

  test('change nothing', () => {
    const copy = false;
    for (const [data, call] of [
      [[1, 3, 'x'], (list) => mmean(list, 2, { copy })],
      [Object.seal([1, 3, 5]), (list) => mmean(list, 2, { copy })],
      [[1, 3, 'x'], (list) => polyval([2, 0], list, { copy })],
      [Int8Array.of(1, 100), (list) => polyval([2, 0], list, { copy })],
      [[5, 3, 'x'], (list) => signum(list, { copy })],
      [[{ a: 5 }, { a: 'x' }], (list) => signum(list, { path: 'a' })],
      [[{ a: 5 }, Object.freeze({ a: 5 })], (list) => signum(list, { path: 'a' })],
      [
        new Float64Array(2),
        (out) => arrayfun((v) => v.toFixed().length, out, [1, null], { out: true }),
      ],
    ]) {
      const before = structuredClone(data);
      expect(() => call(data), String(call)).toThrow();
      expect(data).toEqual(before);
    }
    const spread = incrmvariance(3);
    expect(() => spread('x')).toThrow(TypeError);
    expect(feed(spread, [2, 4])).toEqual([0, 2]);
  });
});

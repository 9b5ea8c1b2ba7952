import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import {
  build,
  cases,
  DTYPES,
  isBig,
  isFloat,
  largeShapes,
  mediumShapes,
  optionCases,
  optionsFor,
  smallShapes,
} from '../support/arrays.js';
import {
  expectClose,
  extremeOf,
  flatten,
  lanesOf,
  magnitudeOf,
  positionOf,
  shapeOf,
  sumOf,
  varianceOf,
} from '../support/oracle.js';

const relative = (value, tolerance) => [value, tolerance * Math.abs(value)];

/** For each reduction, the right value of a lane and the error allowed. */
const ORACLES = {
  sum: ({ values }) => [sumOf(values), 1e-14 * magnitudeOf(values)],
  mean: ({ values }) => [
    sumOf(values) / values.length,
    (1e-14 * magnitudeOf(values)) / values.length,
  ],
  variance: ({ values }) => relative(varianceOf(values), 5e-14),
  stdev: ({ values }) => relative(Math.sqrt(varianceOf(values)), 5e-14),
  min: ({ values }) => [extremeOf(values, Math.min)],
  max: ({ values }) => [extremeOf(values, Math.max)],
  argmin: (lane) => [positionOf(lane, Math.min)],
  argmax: (lane) => [positionOf(lane, Math.max)],
  any: ({ values }) => [+values.some(Boolean)],
  all: ({ values }) => [+values.every(Boolean)],
  count: ({ values }) => [values.length],
  prod: ({ values }) => {
    // By logarithms, which cannot overflow on the way.
    const numbers = values.map(Number);
    const sign = numbers.reduce(
      (total, value) => total * (value < 0 || Object.is(value, -0) ? -1 : 1),
      1,
    );
    const size = Math.exp(sumOf(numbers.map((value) => Math.log(Math.abs(value)))));
    return [sign * size, 1e-9 * size + 1e-320];
  },
};

function check(name, arrayCase, optionCase) {
  const x = build(arrayCase);
  const before = x.data.slice();
  const options = optionsFor(x, optionCase, arrayCase.seed);
  const result = nd[name](x, { ...options, dtype: name.startsWith('arg') ? 'int32' : 'float64' });
  expect(result.shape).toEqual(shapeOf(x, options));
  expect(result.order).toBe(x.order);
  const actual = flatten(result);
  for (const [i, lane] of lanesOf(x, options).entries())
    expectClose(actual[i], ...ORACLES[name](lane));
  expect(before.every((value, i) => Object.is(value, x.data[i]))).toBe(true);
}

describe.each(Object.keys(ORACLES))('%s agrees with nested loops', (name) => {
  const holds = (shapes, parameters) =>
    fc.assert(
      fc.property(cases({ shapes }), optionCases, (...args) => check(name, ...args)),
      parameters,
    );
  test('at ranks 0 to 5', () => holds(smallShapes));
  test('around the vector widths', () => holds(mediumShapes));
  test('around the block sizes', () =>
    holds(largeShapes, {
      numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 25),
      endOnFailure: true,
    }));
});

describe.each(DTYPES)('for %s', (dtype) => {
  const x = nd.array([1, 0, 1], { dtype });
  test('results have the documented dtypes', () => {
    const accumulated = isFloat(dtype) || isBig(dtype) ? dtype : 'float64';
    const floating = dtype === 'float32' ? dtype : 'float64';
    const dtypes = Object.fromEntries(
      Object.keys(ORACLES).map((name) => [name, nd[name](x).dtype]),
    );
    expect(dtypes).toEqual({
      ...{
        sum: accumulated,
        prod: accumulated,
        mean: floating,
        variance: floating,
        stdev: floating,
      },
      ...{
        min: dtype,
        max: dtype,
        argmin: 'int32',
        argmax: 'int32',
        any: 'bool',
        all: 'bool',
        count: 'int32',
      },
    });
  });

  test('an empty lane has the documented result', () => {
    const empty = nd.zeros([0], { dtype });
    const of = (...names) => names.map((name) => Number(nd[name](empty).get()));
    expect(of('sum', 'prod', 'mean', 'variance', 'argmin', 'any', 'all', 'count')).toEqual([
      0,
      1,
      NaN,
      NaN,
      -1,
      0,
      1,
      0,
    ]);
    if (isFloat(dtype) || dtype === 'generic') expect(of('min', 'max')).toEqual([NaN, NaN]);
    else expect(() => nd.max(empty)).toThrow(/^max: .*empty lane/);
  });
});

describe('64-bit integers', () => {
  const big = 2n ** 62n;
  const x = BigInt64Array.of(big, big + 2n, big + 1n);

  test('keep every digit', () => {
    expect(nd.sum(BigInt64Array.of(big, big, 1n, -big)).get()).toBe(big + 1n);
    expect(nd.prod(BigUint64Array.of(2n ** 32n + 1n, 2n ** 31n + 1n)).get()).toBe(
      (2n ** 32n + 1n) * (2n ** 31n + 1n),
    );
    expect([nd.max(x).get(), nd.min(x).get(), nd.argmax(x).get()]).toEqual([big + 2n, big, 1]);
    expect(nd.variance(x).get()).toBe(1);
    expect(nd.mean(BigInt64Array.of(big + 1n, -big)).get()).toBe(0.5);
  });

  test.each([
    2 ** 15 - 1,
    2 ** 15,
    -(2 ** 15) - 1,
    2 ** 31 - 1,
    2 ** 31,
    -(2 ** 31),
    -(2 ** 31) - 1,
    2 ** 32 + 1,
  ])('are right either side of the narrower widths: %i', (edge) => {
    for (const dtype of edge < 0 ? ['int64'] : ['int64', 'uint64']) {
      const many = nd.ones([201], { dtype }).set(100, edge).slice([null, 0, -1]);
      expect([nd.sum(many).get(), nd[edge < 0 ? 'min' : 'max'](many).get()]).toEqual([
        BigInt(edge + 199),
        BigInt(edge),
      ]);
      expect(nd.sum(many, { dtype: 'generic' }).get()).toBe(BigInt(edge + 199));
    }
  });

  test('are exact as the result of narrower integers', () => {
    const many = nd.scalar(2 ** 32 - 1, { dtype: 'uint32' }).broadcastTo([2 ** 21 + 1]);
    expect(nd.sum(many, { dtype: 'uint64' }).get()).toBe((2n ** 32n - 1n) * (2n ** 21n + 1n));
    expect(nd.prod(Int32Array.of(2 ** 31 - 1, 2 ** 31 - 1), { dtype: 'int64' }).get()).toBe(
      (2n ** 31n - 1n) ** 2n,
    );
  });

  test('never wrap', () => {
    expect(() => nd.sum(x)).toThrow(RangeError);
    expect(() => nd.prod(nd.full([5000], big))).toThrow(RangeError);
    expect(nd.prod(BigInt64Array.from([...Array(50).fill(big), 0n])).get()).toBe(0n);
  });
});

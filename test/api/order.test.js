import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import recorded from '../fixtures/quantiles.json';
import {
  build,
  cases,
  mediumShapes,
  optionCases,
  optionsFor,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { expectClose, flatten, lanesOf, meanOf, quantileOf, sortedOf } from '../support/oracle.js';

const { array, median, quantile, quantiles, trimmedMean } = nd;

function trimmedOf(values, discard) {
  const sorted = sortedOf(values) ?? [NaN];
  const dropped = Math.floor(sorted.length * discard);
  const rest = sorted.slice(dropped, sorted.length - dropped);
  return rest.length > 0 ? meanOf(rest) : quantileOf(values, 0.5);
}

const ORACLES = {
  median: (values) => quantileOf(values, 0.5),
  quantile: quantileOf,
  trimmedMean: trimmedOf,
  midsummary(values, p) {
    const [[low, lowError = 0], [high, highError = 0]] = [p, 1 - p].map((q) =>
      quantileOf(values, q),
    );
    return [(low + high) / 2, lowError + highError];
  },
  upperMidmean(values) {
    const n = values.length;
    return n < 6
      ? [NaN]
      : meanOf(sortedOf(values)?.slice(Math.ceil((5 * n) / 8), Math.floor((7 * n) / 8)) ?? []);
  },
};
const longShapes = fc.constantFrom(
  [8191],
  [8192],
  [12_289],
  [30_000],
  [2, 9000],
  [9000, 2],
  [100, 101],
  [65_535],
  [65_536],
  [66_000, 2],
);

describe.each(Object.keys(ORACLES))('%s agrees with a sort', (name) => {
  const holds = (shapes, parameters) =>
    fc.assert(
      fc.property(
        cases({ shapes }),
        optionCases,
        fc.nat(16),
        (arrayCase, optionCase, thirtySeconds) => {
          const x = build(arrayCase);
          const options = optionsFor(x, optionCase, arrayCase.seed);
          const args = ORACLES[name].length > 1 ? [thirtySeconds / 32] : [];
          const actual = flatten(nd[name](x, ...args, { ...options, dtype: 'float64' }));
          for (const [i, { values }] of lanesOf(x, options).entries())
            expectClose(actual[i], ...ORACLES[name](values, ...args));
        },
      ),
      parameters,
    );
  test('at ranks 0 to 5', () => holds(smallShapes));
  test('on short lanes', () => holds(mediumShapes));
  test('on long lanes', () =>
    holds(longShapes, {
      numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3),
      endOnFailure: true,
    }));
});

describe('quantiles', () => {
  const METHODS = Object.keys(recorded.cases[0].results);

  test.each(METHODS)(`by %s match NumPy ${recorded.numpy}`, (method) => {
    for (const { values, results } of recorded.cases) {
      const actual = quantiles(values, recorded.ps, { method }).toArray();
      for (const [i, expected] of results[method].entries())
        expectClose(actual[i], expected, 1e-11);
    }
  });

  test('never fall as p rises, and never overflow', () => {
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    const ps = fc
      .array(fc.nat(1000))
      .map((list) => list.flatMap((k) => [k / 1000, (k / 1000) * (1 - 2e-16)]));
    fc.assert(
      fc.property(
        fc.array(finite, { minLength: 1 }),
        ps,
        fc.constantFrom(...METHODS),
        (values, list, method) => {
          const results = quantiles(
            values,
            list.sort((a, b) => a - b),
            { method },
          ).toArray();
          expect(
            results.every((value, i) => Number.isFinite(value) && !(value < results[i - 1])),
          ).toBe(true);
        },
      ),
    );
    expect(quantiles([-1e308, 1e308], [0.25, 0.5]).toArray()).toEqual([-5e307, 0]);
  });

  test.each(['row-major', 'column-major'])(
    'lie along a new first dimension for %s input',
    (order) => {
      const x = array(
        [
          [1, 2, 3],
          [40, 50, 60],
        ],
        { order },
      );
      expect(quantiles(x, [1, 0, 0.5], { dim: 1 }).toArray()).toEqual([
        [3, 60],
        [1, 40],
        [2, 50],
      ]);
      expect(quantiles(x, [0], { dim: 0, keepdims: true }).shape).toEqual([1, 1, 3]);
      expect(quantile(x, array([0, 1]), { dim: 1 }).toArray()).toEqual([1, 60]);
    },
  );

  const PATTERNS = {
    sorted: (i) => i,
    reversed: (i) => -i,
    constant: () => 7,
    'organ-pipe': (i, n) => Math.min(i, n - i),
    'two-valued': (i) => i % 2,
    periodic: (i) => i % 100,
  };

  test.each(Object.keys(PATTERNS))('of %s data are right, few or many', (pattern) => {
    const values = Float64Array.from({ length: 200_000 }, (_, i) => PATTERNS[pattern](i, 200_000));
    const sorted = values.toSorted();
    for (const count of [1, 3, 50]) {
      const ps = Array.from({ length: count }, (_, i) => (i + 0.5) / count);
      const expected = ps.map((p) => sorted[Math.floor(p * 199_999)] + 0);
      expect(quantiles(values, ps, { method: 'lower' }).toArray()).toEqual(expected);
    }
  });
});

test('ranks are exact whatever the spread of the values, on either side of each threshold', () => {
  const SPREADS = [
    (u) => u,
    (u) => Math.exp(600 * u - 300),
    (u) => (2 * u - 1) * 1.7e308,
    (u) => Math.floor(u * 50) * 5e-324,
    (u) => 1 + Math.floor(u * 300) * Number.EPSILON,
    (u) => (u < 0.01 ? -Infinity : u > 0.99 ? Infinity : u),
  ];
  const lengths = fc.constantFrom(
    95,
    496,
    511,
    512,
    1001,
    8191,
    8195,
    60_000,
    65_535,
    65_536,
    65_537,
  );
  const holds = (n, spread, count, seed) => {
    const random = randomOf(seed);
    const x = array(Float64Array.from({ length: n }, () => SPREADS[spread](random())));
    const sorted = x.data.toSorted();
    const ps = Array.from({ length: count }, () => Math.round(random() * 40) / 40);
    const expected = ps.map((p) => sorted[Math.floor(p * (n - 1))]);
    expect(quantiles(x, ps, { method: 'lower' }).toArray()).toEqual(expected);
  };
  const counts = fc.constantFrom(1, 2, 3, 12, 13);
  fc.assert(fc.property(lengths, fc.nat(SPREADS.length - 1), counts, fc.nat(), holds));
});

test('a long trimmed mean survives a sum that overflows, and neighbouring ends', () => {
  const huge = Float64Array.from({ length: 70_001 }, (_, i) => 1e308 + (i % 1000) * 1e304);
  expect(trimmedMean(array(huge), 0.1).get() / 1.04995e308).toBeCloseTo(1, 5);
  const close = Float64Array.from({ length: 70_000 }, (_, i) => (i % 2) * 5e-324 + 0);
  expect([0, 5e-324]).toContain(trimmedMean(close, 0.1).get());
});

test('the cases that others get wrong', () => {
  expect(quantile(Int8Array.of(-100, 120), 0.5).get()).toBe(10);
  expect(
    median(
      [
        [1, 2, 30],
        [4, 50, 6],
      ],
      { dims: [0, 1] },
    ).get(),
  ).toBe(5);
  expect(quantile([2, 8, Infinity], 0.5).get()).toBe(8);
  expect(quantile([2, 8, Infinity], 0.5, { method: 'median_unbiased' }).get()).toBe(8);
  expect(trimmedMean([1, 2, 4, 9, NaN], 0.2).get()).toBe(NaN);
  expect(trimmedMean([1, 2, 4, 9, NaN], 0.2, { skipNaN: true }).get()).toBe(4);
  expect(median([10, NaN, NaN, 40], { skipNaN: true }).get()).toBe(25);
  expect(quantiles([40, 20, 10, 30], [0.25, 0.5, 0.75]).toArray()).toEqual([17.5, 25, 32.5]);
  expect(trimmedMean([1e308, 1.5e308, 1.5e308, 1.6e308], 1).get()).toBe(1.5e308);
});

test('trimmedMean takes a count, blends, and ends at the median', () => {
  const values = [2, 4, 5, 3, 8, 2, 4, 4, 100, 0];
  expect(trimmedMean(values, 2).get()).toBe(11 / 3);
  expect(trimmedMean(values, 0.19, { interpolate: true }).get()).toBeCloseTo(3.7, 14);
  expect([0.5, 2].map((discard) => trimmedMean([1, 2, 4, 9], discard).get())).toEqual([3, 3]);
});

test('sorted lanes are read only where needed', () => {
  const values = Array.from({ length: 10_001 }, (_, i) => i);
  const read = [];
  const options = { sorted: true, accessor: (value, index) => read.push(index) && value };
  expect(quantile(values, 0.25, options).get()).toBe(2500);
  expect(read).toEqual([10_000, 2500]);
  expect(trimmedMean(values, 0.1, { sorted: true }).get()).toBe(5000);
  expect(
    [false, true].map((skipNaN) => median([1, 2, NaN], { sorted: true, skipNaN }).get()),
  ).toEqual([NaN, 1.5]);
});

test.each([
  ['quantile', NaN, RangeError],
  ['quantile', 1.1, RangeError],
  ['quantile', undefined, TypeError],
  ['quantile', [0.25, 0.5], /use quantiles/],
  ['quantile', array([0.5, -1]), RangeError],
  ['quantile', array([0.5, 0.5, 0.5]), /must broadcast/],
  ['quantiles', 0.5, TypeError],
  ['quantiles', [0.5, NaN], RangeError],
  ['midsummary', 0.6, RangeError],
  ['trimmedMean', 0.7, RangeError],
  ['trimmedMean', 2, RangeError],
])('%s refuses %j and changes nothing', (name, argument, error) => {
  const out = Float64Array.of(7, 7);
  expect(() =>
    nd[name].assign(
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      argument,
      out,
      { dim: 1 },
    ),
  ).toThrow(error);
  expect([...out]).toEqual([7, 7]);
});

import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { build, cases, randomOf } from '../support/arrays.js';
import { expectClose, lanesOf, quantileOf } from '../support/oracle.js';
import { upTo, WINDOWS } from '../support/series.js';

const { array, moving, movingMax, movingMean, movingMedian, movingSum, movingVariance } = nd;

const { movingCovariance, movingCorrelation, ...OF_ONE_INPUT } = WINDOWS;
const ORACLES = { ...OF_ONE_INPUT, movingQuantile: (values) => quantileOf(values, 0.125) };

const shapes = fc.oneof(
  fc.array(upTo(5), { minLength: 1, maxLength: 4 }),
  fc.tuple(upTo(200)),
  fc.tuple(upTo(300, 250), upTo(3)),
);
const longShapes = fc.constantFrom([4097], [40_000], [2, 9000], [1100, 18]);
const windowCases = fc.record({
  dim: fc.nat(3),
  window: fc.oneof(upTo(40), upTo(40), upTo(204, 196), upTo(3000)),
  partial: fc.boolean(),
  skipNaN: fc.boolean(),
  minCount: fc.constantFrom(undefined, undefined, 1, 3),
  simd: fc.constantFrom(true, true, false),
});

function windowOptions(x, { dim, window, minCount, simd, ...rest }) {
  nd.configure({ simd });
  const size = Math.min(window, x.shape[dim % x.ndims]);
  return [
    size,
    {
      ...rest,
      dim: dim % x.ndims,
      minCount: minCount && Math.min(minCount, size),
      dtype: 'float64',
    },
  ];
}

/** Holds the results against the oracle: every window of a short lane, and a sample of a long one. */
function expectWindows(x, result, window, { dim, partial, skipNaN, minCount }, oracle) {
  const results = lanesOf(result, { dims: [dim] });
  const random = randomOf(window);
  for (const [lane, { values }] of lanesOf(x, { dims: [dim] }).entries()) {
    const lead = partial ? 0 : window - 1;
    expect(results[lane].length).toBe(values.length - lead);
    for (let end = lead; end < values.length; end++) {
      if (random() * x.length * Math.min(window, end + 1) > 8000) continue;
      const all = values.slice(Math.max(0, end + 1 - window), end + 1);
      const valid = all.filter((value) => !Number.isNaN(value));
      expectClose(
        results[lane].values[end - lead],
        ...(valid.length < minCount ? [NaN] : oracle(skipNaN ? valid : all)),
      );
    }
  }
}

describe.each(Object.keys(ORACLES))('%s is the plain reduction of each window', (name) => {
  const holds = (someShapes, parameters) =>
    fc.assert(
      fc.property(cases({ shapes: someShapes }), windowCases, (arrayCase, windowCase) => {
        const x = build(arrayCase);
        const [window, options] = windowOptions(x, windowCase);
        const result = nd[name](x, window, ...(name === 'movingQuantile' ? [0.125] : []), options);
        expectWindows(x, result, window, options, ORACLES[name]);
      }),
      parameters,
    );
  test('on short lanes', () => holds(shapes));
  test('on long lanes', () =>
    holds(longShapes, {
      numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 6),
      endOnFailure: true,
    }));
});

test('a moving quantile by a network is exactly that by the heaps', () => {
  const windows = fc.oneof(upTo(12), upTo(180), fc.constantFrom(1024, 1025));
  const flavours = fc.constantFrom('spread', 'few', 'rare');
  const holds = (window, p, flavour, seed) => {
    // Long enough to repay a network.
    const shape = [512 * window + seed];
    const x = build({ dtype: 'float64', shape, layout: 'packed', flavour, seed });
    const [fast, plain] = [true, false].map((simd) => {
      nd.configure({ simd });
      return nd.movingQuantile(x, window, p).data;
    });
    expect(fast.findIndex((value, i) => !Object.is(value, plain[i]))).toBe(-1);
    const last = [...x.slice([-window]).toArray()];
    expectClose(fast.at(-1), ...quantileOf(last, p));
  };
  const ps = fc.nat(16).map((sixteenths) => sixteenths / 16);
  fc.assert(fc.property(windows, ps, flavours, fc.nat(600), holds), {
    numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 4),
    endOnFailure: true,
  });
});

describe('moving', () => {
  test('applies any reduction to each window', () => {
    fc.assert(
      fc.property(cases({ shapes }), windowCases, (arrayCase, windowCase) => {
        const x = build(arrayCase);
        const [window, options] = windowOptions(x, windowCase);
        expectWindows(x, moving(nd.max, x, window, options), window, options, ORACLES.movingMax);
      }),
    );
  });

  test('passes arguments and options on', () => {
    const x = [
      [1, 2, 3],
      [6, 5, 4],
    ];
    expect(moving(nd.indexOf, x, 2, [2, 4]).toArray()).toEqual([
      [1, 0],
      [-1, 1],
    ]);
    expect(moving(nd.quantiles, x, 2, [0, 1]).toArray()).toEqual([
      [
        [1, 2],
        [5, 4],
      ],
      [
        [2, 3],
        [6, 5],
      ],
    ]);
    expect(moving(nd.findIndex, x, 2, (value) => value > 2, { dim: 0 }).toArray()).toEqual([
      [1, 1, 0],
    ]);
    expect(moving(nd.variance, [1, 3], 2, { correction: 0, partial: true }).toArray()).toEqual([
      0, 1,
    ]);
    expect(
      moving(nd.join, ['a', 'b', 'c'], 2, '', { accessor: (s, i) => s + i }).toArray(),
    ).toEqual(['a0b1', 'b1c2']);
    expect(() => moving(nd.sum, [1, 2, 'a'], 2)).toThrow(/^moving: the element at index \[2\]/);
    expect(moving.assign(nd.sum, [1, 2, 3], 2, [0, 0])).toEqual([3, 5]);
  });
});

describe.each([0, 5000])(
  'after %i other values, a value that has left leaves no trace',
  (before) => {
    const lastOf = (op, values, ...rest) =>
      op(Float64Array.from([...Array(before).keys(), ...values]), ...rest).get(-1);

    test('of an outlier, in a constant window, in zeros', () => {
      expect(lastOf(movingVariance, [1e9, 1, 2, 4], 3)).toBeCloseTo(7 / 3, 14);
      expect(lastOf(movingVariance, [7, 2, 9, 4, 4, 4], 3)).toBe(0);
      expect(lastOf(movingSum, [0.1, 0.2, 0, 0], 2)).toBe(0);
      expect(lastOf(movingMean, [Infinity, NaN, 5, 7], 2)).toBe(6);
    });

    test('of an overflow', () => {
      expect(lastOf(movingMean, [1e308, 1e308, 1e308, 1e308], 4)).toBe(1e308);
      expect(lastOf(movingSum, [1e308, 1e308, -1e308], 3)).toBe(1e308);
      expect(lastOf(movingVariance, [1e308, -1e308], 2)).toBe(Infinity);
      expect(lastOf(movingVariance, [1e308, -1e308, 1, 3], 2)).toBe(2);
    });
  },
);

test('the other cases that others get wrong', () => {
  expect(movingMean([1, NaN, 3, 5, 7], 2).toArray()).toEqual([NaN, NaN, 4, 6]);
  expect(movingMax([6, NaN, 2, 8, 5], 3, { skipNaN: true, minCount: 3 }).toArray()).toEqual([
    NaN,
    NaN,
    8,
  ]);
  expect(movingMedian([10, 30, 80], 3, { partial: true }).toArray()).toEqual([10, 20, 30]);
});

test('windows keep dtypes, 64-bit digits, and one p a lane', () => {
  const big = BigInt64Array.of(2n ** 60n, 2n ** 60n + 1n, 2n ** 60n + 3n);
  expect(movingSum(big, 2).toArray()).toEqual([2n ** 61n + 1n, 2n ** 61n + 4n]);
  expect(movingVariance(big, 2).toArray()).toEqual([0.5, 2]);
  expect([movingMax(new Int8Array(2), 2).dtype, movingMean(new Float32Array(2), 2).dtype]).toEqual([
    'int8',
    'float32',
  ]);
  expect(
    nd
      .movingQuantile(
        [
          [1, 2],
          [3, 4],
        ],
        2,
        array([0, 1]),
      )
      .toArray(),
  ).toEqual([[1], [4]]);
});

test('out may overlap x', () => {
  const x = nd.arange(10_000);
  expect(movingSum.assign(x, 2, x.slice([1])).toArray()).toEqual(
    Array.from({ length: 9999 }, (_, i) => 2 * i + 1),
  );
});

test.each([
  [0, {}, RangeError],
  [1.5, {}, RangeError],
  [4, {}, /at most the lane's length, 3; got 4/],
  [undefined, {}, TypeError],
  [2, { minCount: 3 }, RangeError],
  [2, { minPeriods: 1 }, /use 'minCount'/],
  [2, { dims: [0] }, TypeError],
  [2, { partial: true }, /out must have shape \[3\]/],
  [2, { accessor: (value) => (value > 2 ? 'three' : value) }, TypeError],
])('a window of %j with %j is refused and changes nothing', (window, options, error) => {
  const out = Float64Array.of(7, 7);
  expect(() => movingSum.assign([1, 2, 3], window, out, options)).toThrow(error);
  expect(() => moving.assign(nd.sum, [1, 2, 3], window, out, options)).toThrow(error);
  expect([...out]).toEqual([7, 7]);
});

describe('scans', () => {
  test.each([
    ['cumsum', ORACLES.movingSum],
    ['cummin', ORACLES.movingMin],
    ['cummax', ORACLES.movingMax],
  ])('%s is the reduction of each prefix', (name, oracle) => {
    const scanShapes = fc.oneof(shapes, fc.tuple(upTo(2), upTo(1000, 250)));
    fc.assert(
      fc.property(
        cases({ shapes: scanShapes }),
        windowCases,
        (arrayCase, { dim, skipNaN, simd }) => {
          const x = build(arrayCase);
          nd.configure({ simd });
          const options = { dim: dim % x.ndims, skipNaN };
          expectWindows(
            x,
            nd[name](x, { ...options, dtype: 'float64' }),
            1000,
            { ...options, partial: true },
            oracle,
          );
        },
      ),
    );
  });

  test('cumsum does not drift', () => {
    expect(Math.abs(nd.cumsum(nd.full([1e6], 0.1)).get(-1) / 1e5 - 1)).toBeLessThan(1e-14);
  });

  describe.each([true, false])('with simd %j, cumsum', (simd) => {
    const cumsumOf = (values) => nd.configure({ simd }) && nd.cumsum(values).data;

    test('never falls where no value is negative', () => {
      const random = randomOf(3);
      const sums = cumsumOf(Float64Array.from({ length: 1e5 }, (_, i) => (i % 2) * random()));
      expect(sums.findIndex((sum, i) => sum < sums[i - 1])).toBe(-1);
    });

    test('overflows just where a sum of the values in order does', () => {
      const lastOf = (first, gap, ...values) =>
        cumsumOf(
          Float64Array.of(first, ...Array(gap).fill(0), ...values, ...Array(600).fill(0)),
        ).at(-1);
      for (const gap of [2, 254, 255, 511]) {
        expect(lastOf(0, gap, -1e308, 1e308, 1e308)).toBe(1e308);
        expect(lastOf(0, gap, 1e308, 1e308, -1e308)).toBe(Infinity);
        expect(lastOf(-1e308, gap, 1e308, 1e308)).toBe(1e308);
        expect(lastOf(1e308, gap, 1e308, -1e308)).toBe(Infinity);
      }
    });
  });

  test('huge results that follow one another are each whole and their own', () => {
    const x = nd.ones([4_200_000]);
    const results = [1, 2, 3].map((first) => nd.cumsum(x.set(0, first)).data);
    for (const [extra, sums] of results.entries())
      expect(sums.findIndex((sum, i) => sum !== i + 1 + extra)).toBe(-1);
  });

  test('cumprod carries over a NaN, and is exact in 64 bits', () => {
    expect(
      nd
        .cumprod(
          [
            [NaN, 2],
            [3, NaN],
            [4, 5],
          ],
          { dim: 0, skipNaN: true },
        )
        .toArray(),
    ).toEqual([
      [1, 2],
      [3, 2],
      [12, 10],
    ]);
    expect(nd.cumprod(BigInt64Array.of(2n ** 31n + 1n, 2n ** 31n + 1n)).get(1)).toBe(
      (2n ** 31n + 1n) ** 2n,
    );
    expect(() => nd.cumprod(nd.full([64], 2n))).toThrow(RangeError);
    expect(nd.cumprod([]).shape).toEqual([0]);
  });
});

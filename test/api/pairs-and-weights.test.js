import fc from 'fast-check';
import * as nd from 'ndreduce';
import { afterEach, describe, expect, test } from 'vitest';
import {
  build,
  cases,
  mediumShapes,
  onBothBackends,
  optionCases,
  optionsFor,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { expectClose, flatten } from '../support/oracle.js';
import { comomentOf, dotOf, pairedLanesOf } from '../support/statistics.js';

afterEach(() => nd.configure({ simd: true }));

const shapes = fc.oneof(smallShapes, mediumShapes, mediumShapes);
const WEIGHTED = [nd.sum, nd.mean, nd.variance, nd.stdev];
const total = (values) => values.reduce((a, b) => a + b, 0);
const randoms = (length, seed) => Float64Array.from({ length }, randomOf(seed));
const expectNear = (actual, expected, relative) =>
  expectClose(actual, expected, relative * Math.abs(expected));

/** A shape that broadcasts to `shape`. */
function narrowed(shape, seed) {
  const random = randomOf(seed);
  return shape.map((size) => (random() < 0.3 ? 1 : size));
}

describe('two inputs', () => {
  test('dot, covariance and correlation agree with exact arithmetic', () => {
    const property = fc.property(cases({ shapes }), cases({ shapes }), optionCases, (a, b, how) => {
      fc.pre(a.shape.length > 0);
      const x = build(a);
      const y = build({ ...b, shape: narrowed(a.shape, b.seed) });
      const options = { ...optionsFor(x, how, a.seed), dtype: 'float64' };
      const [dots, covariances, correlations] = [nd.dot, nd.covariance, nd.correlation].map((op) =>
        flatten(op(x, y, options)),
      );
      for (const [i, [p, q]] of pairedLanesOf(x, y, options).entries()) {
        const [dot, size] = dotOf(p, q);
        expectClose(dots[i] + 0, dot + 0, 2e-14 * size);
        const products = comomentOf([p, q]);
        const scale = Math.sqrt(comomentOf([p, p]) * comomentOf([q, q]));
        const freedom = p.length > 1 ? p.length - 1 : NaN;
        expectClose(covariances[i] + 0, products / freedom, (1e-13 * scale) / freedom);
        expectClose(correlations[i], products / scale, 1e-13);
      }
    });
    fc.assert(property, { numRuns: 150, seed: 1 });
  });

  test.each([
    [[70001], 0],
    [[600, 35], 0],
    [[2, 20000], 1],
  ])('an offset of 1e9 costs no digits in %j along %i', (shape, dim) => {
    const noise = (seed) =>
      nd
        .array(
          randoms(
            shape.reduce((a, b) => a * b),
            seed,
          ).map((value, i) => Math.round(value * 1024 + i / 50) / 1024),
        )
        .reshape(shape);
    const [x, y, weights] = [noise(1), noise(2), noise(3)];
    const results = (a, b) =>
      [
        nd.covariance(a, b, { dim }),
        nd.correlation(a, b, { dim }),
        nd.variance(a, { dim, weights }),
      ].flatMap(flatten);
    onBothBackends(() => {
      const moved = results(nd.add(x, 1e9), nd.subtract(y, 1e9));
      for (const [i, value] of results(x, y).entries()) expectNear(moved[i], value, 1e-13);
    });
  });

  test('a correlation stays within [-1, 1], at any scale', () => {
    onBothBackends(() => {
      for (let seed = 0; seed < 30; seed++) {
        const x = nd.multiply(randoms(100 + 7 * seed, seed), 10 ** (9 * seed - 130));
        expect(nd.correlation(x, nd.multiply(x, 3.3)).get()).toBeLessThanOrEqual(1);
        expect(nd.correlation(x, nd.multiply(x, -0.7)).get()).toBeGreaterThanOrEqual(-1);
        expectClose(nd.correlation(x, x).get(), 1, 3e-16);
      }
    });
  });

  test('dot reduces the last dimension, and outlasts a partial sum that overflows', () => {
    expect(
      nd
        .dot(
          [
            [1, 2],
            [3, 4],
          ],
          [1, 1],
        )
        .toArray(),
    ).toEqual([3, 7]);
    expect(nd.dot(Float32Array.of(1), Float32Array.of(2)).dtype).toBe('float32');
    const x = new Float64Array(300).fill(1e308, 0, 150).fill(-1e308, 150);
    onBothBackends(() => expect(Math.abs(nd.dot(x, nd.ones([300])).get())).toBeLessThan(1e296));
    expect(() => nd.dot([1, 2], [1, 2, 3])).toThrow(RangeError);
  });
});

describe('weights', () => {
  test('sums, means and variances agree with exact arithmetic', () => {
    const kinds = fc.constantFrom('float64', 'float32', 'uint8', 'bool');
    const property = fc.property(cases({ shapes }), kinds, optionCases, (a, dtype, how) => {
      const x = build(a);
      const own = narrowed(a.shape, a.seed);
      const flavour = a.seed % 2 ? 'few' : 'spikes';
      const weights = build({ dtype, shape: own, layout: 'any', flavour, seed: a.seed + 1 });
      const options = { ...optionsFor(x, how, a.seed), dtype: 'float64', weights };
      const [sums, means, variances] = WEIGHTED.map((op) => flatten(op(x, options)));
      for (const [i, [all, each]] of pairedLanesOf(x, weights, options).entries()) {
        const [values, shares] = [all.filter((_, k) => each[k] > 0), each.filter((w) => w > 0)];
        const [sum, size] = dotOf(values, shares);
        const [weight] = dotOf(
          shares,
          shares.map(() => 1),
        );
        expectClose(sums[i] + 0, sum + 0, 2e-14 * size);
        expectClose(means[i] + 0, sum / weight + 0, (4e-14 * size) / weight);
        const variance = weight > 1 ? comomentOf([values, values], shares) / (weight - 1) : NaN;
        expectNear(variances[i], variance, (1e-13 * weight) / (weight - 1));
      }
    });
    fc.assert(property, { numRuns: 150, seed: 2 });
  });

  test.each([5, 300])('%i integer weights give what repeating gives', (n) => {
    const values = [...randoms(n, 1)].map((value) => Math.round(value * 1000));
    const weights = [...randoms(n, 2)].map((value) => Math.floor(value * 4));
    const repeated = values.flatMap((value, i) => Array(weights[i]).fill(value));
    onBothBackends(() => {
      for (const op of WEIGHTED) {
        const rounding = op === nd.sum || op === nd.mean ? 0 : 1e-14;
        expectNear(op(values, { weights }).get(), op(repeated).get(), rounding);
      }
    });
  });

  test('a vector runs along the one reduced dimension', () => {
    const x = [
      [1, 2],
      [3, 4],
    ];
    expect(nd.sum(x, { dim: 0, weights: [10, 1] }).toArray()).toEqual([13, 24]);
    expect(nd.sum(x, { dim: 1, weights: [10, 1] }).toArray()).toEqual([12, 34]);
    expect(nd.sum(x, { weights: [10, 1] }).get()).toBe(46);
  });

  test.each(['row-major', 'column-major'])(
    'weights that repeat give what their copies give, in %s order',
    (order) => {
      const shape = [20, 30, 40];
      const x = nd.array(
        randoms(24000, 1).map((value) => (value < 0.1 ? NaN : value)),
        { shape, order },
      );
      for (const own of [[30, 1], [20, 1, 1], [40], [1, 1, 1]]) {
        const weights = nd.array(
          randoms(
            own.reduce((a, b) => a * b),
            2,
          ).fill(0, 3, 5),
          { shape: own },
        );
        const copies = weights.broadcastTo(shape).copy();
        for (const dims of [[1, 2], [0, 2], [0, 1, 2], ...(own.length > 1 ? [[0], [1]] : [])])
          for (const op of [nd.sum, nd.mean]) {
            const actual = flatten(op(x, { dims, weights, skipNaN: true }));
            for (const [i, value] of flatten(
              op(x, { dims, weights: copies, skipNaN: true }),
            ).entries())
              expectNear(actual[i], value, 1e-14);
          }
      }
    },
  );

  test('a weighted mean is finite where sums overflow, and a masked line may have any weight', () => {
    const weights = [[3], [NaN], [1]];
    const where = [[true], [false], [true]];
    onBothBackends(() => {
      for (const value of [2, 2 ** 1023])
        expect(nd.mean(nd.full([3, 100], value), { weights, where }).get()).toBe(value);
    });
  });

  test('a position that takes no part takes its weight with it', () => {
    expect(nd.mean([1, NaN, 4], { weights: [1, 100, 2], skipNaN: true }).get()).toBe(3);
    expect(nd.mean([1, Infinity, NaN], { weights: [1, 0, 0] }).get()).toBe(1);
    expect(nd.mean([1, 7], { weights: [1, NaN], where: [true, false] }).get()).toBe(1);
    expect(nd.sum([1, Infinity, NaN, 2], { weights: [1, 0, NaN, 3], skipNaN: true }).get()).toBe(7);
    expect(nd.mean([1, 7], { weights: [0, 0] }).get()).toBeNaN();
  });

  test('a light block far from the rest costs no digits', () => {
    const x = randoms(1e5, 1)
      .map((value) => 1e9 + value)
      .fill(0, 0, 40000);
    const weights = new Float64Array(1e5).fill(1).fill(1e-60, 0, 40000);
    const expected = nd.variance(x.subarray(40000)).get();
    onBothBackends(() => expectNear(nd.variance(x, { weights }).get(), expected, 1e-13));
  });

  test('a sum into 64 bits is exact, or refused', () => {
    const x = BigInt64Array.of(2n ** 60n + 1n, 5n, 7n);
    expect(nd.sum(x, { weights: [3, 0, 2] }).get()).toBe(3n * 2n ** 60n + 17n);
    expect(() => nd.sum(x, { weights: [8, 0, 0] })).toThrow(RangeError);
    expect(() => nd.sum(x, { weights: [0, 0.5, 1] })).toThrow(/weights must be whole/);
    expect(nd.sum(x, { weights: [0, 0.5, 1], dtype: 'float64' }).get()).toBe(9.5);
  });

  test.each([-1, -1e-320, Infinity, NaN])(
    'a weight of %d is refused, and nothing is written',
    (bad) => {
      onBothBackends(() => {
        for (const op of WEIGHTED)
          for (const n of [3, 1000]) {
            const weights = new Float64Array(n).fill(1).fill(bad, n - 1);
            const out = Float64Array.of(7, 7);
            const options = { dim: 1, weights, skipNaN: true };
            expect(() => op.assign(nd.ones([2, n]), out, options)).toThrow(RangeError);
            expect(() => nd.partial(op, nd.ones([2, n]), options)).toThrow(
              /weights must be finite/,
            );
            expect(total(out)).toBe(14);
          }
      });
    },
  );

  test('weights of the wrong kind or shape are refused', () => {
    expect(() => nd.mean([1, 2], { weights: [1, 2, 3] })).toThrow(RangeError);
    expect(() => nd.mean([1, 2], { weights: ['a', 'b'] })).toThrow(TypeError);
    for (const weights of [0, '', false])
      expect(() => nd.mean([1, 2], { weights })).toThrow(TypeError);
    expect(() => nd.max([1, 2], { weights: [1, 2] })).toThrow(TypeError);
  });
});

test('an infinity makes a covariance NaN, wherever it lies', () => {
  for (const simd of [true, false]) {
    nd.configure({ simd });
    for (const length of [5, 130]) {
      const [a, b] = [randoms(length, 1), randoms(length, 2)];
      for (let i = 0; i < length; i++) {
        expect(nd.covariance(a.with(i, Infinity), b).get()).toBeNaN();
        expect(nd.covariance(a, b.with(i, -Infinity)).get()).toBeNaN();
      }
    }
  }
});

test('a correlation is NaN where the squares have lost their digits', () => {
  const [tiny, plain] = [
    [1e-161, 2e-161, 4e-161],
    [1, 3, 2],
  ];
  expect(nd.correlation(tiny, plain).get()).toBeNaN();
  expect(nd.correlationMatrix([tiny, plain], { dim: 1 }).get(0, 1)).toBeNaN();
});

test('a weighted sum that gives bigints is exact, or refused', () => {
  const x = BigInt64Array.of(2n ** 62n + 1n, 2n);
  expect(nd.sum(x, { weights: [4, 1], dtype: 'generic' }).get()).toBe(2n ** 64n + 6n);
  expect(() => nd.sum(x, { weights: BigInt64Array.of(0n, 2n ** 53n + 1n) })).toThrow(/below 2\^53/);
});

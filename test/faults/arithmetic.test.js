import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';

import { varianceOf } from '../support/oracle.js';

/** `n` values, of which every `period`th is 0 and the others `value`. */
const twoValued = (n, value, period) =>
  Array.from({ length: n }, (_, i) => (i % period ? value : 0));

/** The variance of `n` values, of which `zeros` are 0 and the others `value`. */
const twoValuedVariance = (n, zeros, value) => (value * value * zeros * (n - zeros)) / n / (n - 1);

const errorOf = (actual, expected) => Math.abs(actual / expected - 1);

describe.each([true, false])('with simd %j', (simd) => {
  const check = (name, body) =>
    test(name, () => {
      nd.configure({ simd });
      body();
    });

  check('a covariance matrix keeps the digits of a nearly constant column', () => {
    const n = 400_000;
    const x = nd.full([n], 1.1).set(0, 1.1 + 2 ** -52);
    const whole = nd.stack([x, x], { dim: 1 });
    for (const table of [whole, nd.concat([nd.array([[NaN, 1]]), whole])]) {
      const matrix = nd.covarianceMatrix(table, { skipNaN: true });
      expect(errorOf(matrix.get(0, 1), 2 ** -104 / n)).toBeLessThan(1e-13);
    }
  });

  check('a moving correlation holds while its squares have digits', () => {
    const of = (scale) => {
      const [a, b] = [
        [1, 2, 4],
        [1, 3, 4],
      ].map((three) => Array(50).fill(three).flat());
      return nd.movingCorrelation(nd.multiply(a, scale), b, 3).get(0);
    };
    expect(errorOf(of(1e-155), 13 / 14)).toBeLessThan(1e-12);
    expect(of(1e-160)).toBeNaN();
  });

  check('exact windows are right either side of a run of suffixes', () => {
    const x = new BigInt64Array(30_000).map((_, i) => BigInt(((i * 7919) % 1009) - 504) << 40n);
    const where = Array.from(x, (_, i) => i % 11 > 0);
    const totals = [0n];
    for (const [i, value] of x.entries()) totals.push(totals[i] + (where[i] ? value : 0n));
    for (const window of [4095, 4096, 4097, 8192, 9001]) {
      const expected = totals.slice(window).map((total, i) => total - totals[i]);
      expect(nd.movingSum(x, window, { where }).toArray()).toEqual(expected);
    }
  });

  check('a cumsum that overflows one way and then the other stays infinite', () => {
    const x = new Float64Array(260);
    x[0] = x[1] = 1e308;
    x[257] = x[258] = -1e308;
    expect(nd.cumsum(x).get(-1)).toBe(Infinity);
    expect(nd.cumsum([Infinity, 1, -Infinity]).get(-1)).toBeNaN();
  });

  check('a zero ends a cumprod that has overflowed, but not one of an infinity', () => {
    expect(nd.cumprod([1e200, -1e200, 0, 5]).toArray()).toEqual([1e200, -Infinity, -0, -0]);
    expect(nd.cumprod([1e200, 1e200, Infinity, 0]).get(-1)).toBeNaN();
    expect(nd.cumprod([1e200, NaN, 1e200, 0], { skipNaN: true }).get(-1)).toBe(0);
  });

  check('finite input never gives NaN', () => {
    const sizes = [Number.MAX_VALUE, 1e308, 1.5 * 2 ** 971, 1e200, 1e-200, 1];
    const spike = fc.tuple(
      fc.constantFrom(0, 1, 2, 3, 255, 256, 257, 258, 511, 512, 513, 599),
      fc.constantFrom(...sizes, ...sizes.map((size) => -size)),
    );
    const property = fc.property(fc.array(spike), fc.constantFrom(0, 1), (spikes, rest) => {
      const x = new Float64Array(600).fill(rest);
      for (const [at, value] of spikes) x[at] = value;
      const results = {};
      for (const name of ['cumsum', 'cumprod', 'sum', 'mean', 'prod', 'variance', 'median'])
        results[name] = nd[name](x).data;
      for (const name of ['movingSum', 'movingMean', 'movingVariance', 'movingMedian'])
        results[name] = [...nd[name](x, 3).data, ...nd[name](x, 300).data];
      for (const name of ['incrSum', 'incrMean', 'incrVariance']) {
        const add = nd[name]();
        results[name] = x.map((value) => add(value)).slice(1);
      }
      results.columns = nd.variance(nd.array(x, { shape: [150, 4] }), { dim: 0 }).data;
      expect(Object.keys(results).filter((name) => results[name].includes(NaN))).toEqual([]);
    });
    fc.assert(property);
  });

  check('movingVariance keeps its digits over long runs of two values', () => {
    for (const window of [125, 250, 1000, 30_000]) {
      for (const value of [0.7, 6.18, 0.1]) {
        // The window's last value is its center, and is at its worst where that is a 0.
        const x = Float64Array.from(twoValued(2 * window + 201, value, 25).slice(1));
        const exact = twoValuedVariance(window, window / 25, value);
        const results = nd.movingVariance(x, window);
        for (const extreme of [nd.min, nd.max])
          expect(errorOf(extreme(results).get(), exact)).toBeLessThan(1e-12);
      }
    }
  });

  check('so does variance, in every layout', () => {
    const worstOf = (results, exact) => Math.max(...results.data.map((v) => errorOf(v, exact)));
    const cases = fc.tuple(
      fc.constantFrom(250, 1000, 4095, 32_768),
      fc.integer({ min: 1, max: 999 }),
      fc.integer({ min: 2, max: 6 }),
    );
    const property = fc.property(cases, ([n, hundredths, period]) => {
      const plain = twoValued(n, hundredths / 100, period);
      const exact = twoValuedVariance(n, Math.ceil(n / period), hundredths / 100);
      const typed = nd.asarray(Float64Array.from(plain));
      const columns = typed.expandDims(1).broadcastTo([n, 9]).copy();
      for (const x of [plain, typed, columns, columns.slice(null, 0)])
        expect(worstOf(nd.variance(x, { dim: 0 }), exact)).toBeLessThan(5e-14);
    });
    fc.assert(property, { numRuns: 60, examples: [[[32_768, 618, 5]]] });
  });

  check('small 64-bit integers are as exact as large ones', () => {
    const signs = BigInt64Array.from({ length: 200 }, (_, i) => [-1n, 0n][i] ?? 1n);
    expect(nd.prod(signs, { dtype: 'float64' }).get()).toBe(0);
    const x = BigInt64Array.from({ length: 1000 }, (_, i) => BigInt((i * 48271 ** 2) % 2 ** 31));
    expect(errorOf(nd.variance(x).get(), varianceOf([...x]))).toBeLessThan(3 * Number.EPSILON);
  });
});

test('an accumulator of the variance keeps its digits over long runs of two values', () => {
  for (const window of [undefined, 300_000]) {
    const add = nd.incrVariance({ window });
    for (const value of twoValued(300_000, 0.7, 25)) add(value);
    expect(errorOf(add(), twoValuedVariance(300_000, 12_000, 0.7))).toBeLessThan(1e-12);
  }
});

test('a trimmed mean of the largest floats is finite', () => {
  expect(nd.trimmedMean(nd.full([9000], 1e308).set(0, 0), 0.1).get()).toBe(1e308);
});

// It reads 3.5 billion elements twice.
test.runIf(process.env.SLOW)(
  'a trimmed mean is right for a lane of more than 2^31 elements',
  () => {
    const x = nd.array([0, 0, 0, 1]).expandDims(1).broadcastTo([4, 8.75e8]);
    expect(nd.trimmedMean(x, 0.1).get()).toBe(0.1875);
  },
);

import { existsSync, readFileSync } from 'node:fs';
import {
  argmax,
  argmin,
  array,
  asarray,
  configure,
  count,
  full,
  max,
  mean,
  min,
  prod,
  stdev,
  sum,
  variance,
} from 'ndreduce';
import { beforeEach, describe, expect, test } from 'vitest';

const SIZES = [3, 127, 128, 1025, 70_000];

/** The same lane laid out in each way that takes another path, each reduced to its results. */
function inEveryLayout(op, values, options = {}, dtype = 'float64') {
  const lane = array(values, { dtype });
  const n = values.length;
  const columns = (width) => lane.expandDims(1).broadcastTo([n, width]).copy();
  return [
    op(lane, options),
    op(lane.data.slice(), options),
    op(columns(2).slice(null, 0), options),
    op(lane.flip(0).copy().flip(0), options),
    op(columns(3), { ...options, dim: 0 }),
    op(columns(17), { ...options, dim: 0 }),
    op(lane, { ...options, where: full([n], true) }),
  ].flatMap((result) => result.toArray());
}

function expectEverywhere(expected, ...args) {
  const results = inEveryLayout(...args);
  expect(results).toEqual(results.map(() => expected));
}

const padded = (head, n, fill) => [...head, ...Array(Math.max(0, n - head.length)).fill(fill)];

describe.each([true, false])('with simd %s', (simd) => {
  beforeEach(() => {
    configure({ simd });
  });

  test('accumulators are never narrow', () => {
    const x = array([[16777216, 16777216], ...Array(8).fill([1, 1])], { dtype: 'float32' });
    expect(sum(x, { dim: 0 }).toArray()).toEqual([16777224, 16777224]);
    expect(sum(new Int32Array(32).fill(2e9)).get()).toBe(6.4e10);
    expect(mean(Uint16Array.of(50000, 30000)).get()).toBe(40000);
    for (const n of SIZES) {
      expectEverywhere(
        16777215 + n,
        sum,
        padded([16777216], n, 1),
        { dtype: 'float64' },
        'float32',
      );
    }
    for (const [dtype, value] of Object.entries({
      uint8: 255,
      int8: -128,
      uint16: 65535,
      int16: -32768,
    })) {
      expect(sum(full([3e6], value, { dtype })).get()).toBe(3e6 * value);
      expect(sum(full([1e4, 300], value, { dtype }), { dim: 0 }).get(299)).toBe(1e4 * value);
    }
  });

  test('small integers are exact over more rows than one kernel call takes', () => {
    for (const [dtype, value] of Object.entries({ uint8: 255, int8: -128, int16: -32768 })) {
      const x = full([65_539, 17], value, { dtype }).slice(null, [0, 16]);
      expect(sum(x, { dim: 0 }).toArray()).toEqual(Array(16).fill(65_539 * value));
    }
  });

  test.each([2, 16, 17])('elements %i apart are summed up to the very end of the data', (step) => {
    const values = Float64Array.from({ length: 20_001 * step }, (_, i) => i % 1000);
    for (const x of [array(values), asarray(values)]) {
      const last = x.slice([step - 1, null, step]);
      expect(sum(last).get()).toBe(last.toArray().reduce((a, b) => a + b));
      const rows = x.reshape([-1, step]).slice(null, [-2]);
      expect(sum(rows, { dim: 1 }).toArray()).toEqual(rows.toArray().map(([a, b]) => a + b));
    }
  });

  test('sums are pairwise along every dimension', () => {
    const errors = inEveryLayout(sum, Array(500_000).fill(0.1)).map((total) =>
      Math.abs(total / 50_000 - 1),
    );
    expect(Math.max(...errors)).toBeLessThan(4e-15);
  });

  test('no option is lost on the fast path', () => {
    expect(variance([...Array(32).keys()]).get()).toBe(88);
    for (const result of inEveryLayout(variance, [...Array(1000).keys()], { correction: 0 })) {
      expect(result).toBeCloseTo(83333.25, 9);
    }
  });

  describe.each(SIZES)('among %i elements', (n) => {
    test('infinity is neither lost nor passed over', () => {
      expectEverywhere(Infinity, sum, padded([Infinity], n, 3));
      expectEverywhere(n, count, padded([], n - 3, 1).concat(Infinity, -Infinity, 1), {
        skipNaN: true,
      });
      expectEverywhere(1, argmax, padded([4, Infinity], n, 9));
      expectEverywhere(0, argmax, padded([], n, -Infinity));
      expectEverywhere(1, argmax, padded([NaN], n, -Infinity), { skipNaN: true });
      expectEverywhere(Infinity, max, padded([-Infinity, Infinity], n, 9));
      expectEverywhere(NaN, variance, padded([1, Infinity], n, 9));
    });

    test.each([0, n >> 1, n - 1])('a NaN or a signed zero at %i counts', (at) => {
      expectEverywhere(NaN, max, padded([], n, 1).with(at, NaN));
      expectEverywhere(at, argmin, padded([], n, 1).with(at, NaN));
      expectEverywhere(0, max, padded([], n, -0).with(at, 0));
      expectEverywhere(-0, min, padded([], n, 0).with(at, -0));
    });

    test('an index counts the skipped elements', () => {
      expectEverywhere(3, argmin, padded([NaN, NaN, 30, 10, 20], n, 20), { skipNaN: true });
    });

    test('overflow on the way does not reach the result', () => {
      for (const result of inEveryLayout(mean, padded([], n, Number.MAX_VALUE))) {
        expect(result / Number.MAX_VALUE).toBeCloseTo(1, 13);
      }
      expectEverywhere(1e308, sum, padded([1e308, 1e308, -1e308], n, 0));
      expectEverywhere(-Infinity, sum, padded([1e308, 1e308, -Infinity], n, 0));
      expectEverywhere(2 ** 600, prod, padded([2 ** 800, 2 ** 800, 2 ** -1000], n, 1));
      expectEverywhere(0, prod, padded([1e200, 1e200, 0], n, 1));
      expectEverywhere(Infinity, variance, padded([1e308, -1e308], n, 0));
      for (const result of inEveryLayout(variance, padded([1e153], n, 0)))
        expect((result / 1e306) * n).toBeCloseTo(1, 12);
    });

    test.each([0.1, 1e9 + 0.1, 1e308, 1e-160])('equal values of %d have no variance', (value) => {
      expectEverywhere(0, variance, padded([], n, value));
    });
  });

  // NIST's Statistical Reference Datasets are not distributed with the project.
  const folder = process.env.NIST_DIR ?? '../shared/nist';
  // The certified mean, and the exact standard deviation of the values once parsed to float64.
  const CERTIFIED = {
    NumAcc1: [10000002, 1],
    NumAcc2: [1.2, 0.09999999999999998],
    NumAcc3: [1000000.2, 0.1000000000349246],
    NumAcc4: [10000000.2, 0.10000000055879354],
    PiDigits: [4.5348, 2.867339060288708],
    Mavro: [2.001856, 0.0004291234540030854],
    Michelso: [299.8524, 0.07901054781905066],
    Lew: [-177.435, 277.3321680443161],
    Lottery: [518.95871559633, 291.6997274709691],
  };

  test.skipIf(!existsSync(folder)).each(Object.keys(CERTIFIED))('NIST %s has 14 digits', (name) => {
    const text = readFileSync(`${folder}/${name}.dat`, 'utf8');
    const values = text
      .split(/^-{5,}\s*$/m)
      .at(-1)
      .trim()
      .split(/\s+/)
      .map(Number);
    for (const [i, op] of [mean, stdev].entries()) {
      for (const result of inEveryLayout(op, values)) {
        expect(Math.abs(result / CERTIFIED[name][i] - 1)).toBeLessThan(1e-14);
      }
    }
  });
});

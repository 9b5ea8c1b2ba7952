import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { build, buildMask, cases, onBothBackends, randomOf } from '../support/arrays.js';
import { expectClose, flatten, lanesOf, meanOf, quantileOf, sortedOf } from '../support/oracle.js';

const { array, median, quantile, quantiles, trimmedMean } = nd;

/** Lanes down dimension 0, either side of a slot, of the longest network and of a bundle. */
const stacks = fc.oneof(
  fc.tuple(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 56, max: 150 })),
  fc.tuple(fc.constantFrom(255, 256, 257, 300), fc.constantFrom(15, 16, 17, 70)),
  fc.constantFrom([2, 9000], [7, 9, 33], [3, 40, 5], [9000, 16]),
);
const stackCases = fc.record({
  arrayCase: cases({ shapes: stacks }),
  rows: fc.boolean(),
  skipNaN: fc.boolean(),
  masked: fc.constantFrom(false, false, true),
  lazy: fc.constantFrom(false, false, true),
});

function stackOf({ arrayCase, rows, skipNaN, masked, lazy }) {
  const shape = rows ? arrayCase.shape.toReversed() : arrayCase.shape;
  const x = build({ ...arrayCase, shape });
  const where = masked ? buildMask(shape, arrayCase.seed) : undefined;
  const options = { dims: [rows ? shape.length - 1 : 0], skipNaN, where, dtype: 'float64' };
  return { input: lazy ? nd.lazy(x) : x, options, lanes: lanesOf(x, options) };
}

describe('many lanes at a time', () => {
  test('give the quantiles of a sort, and the bits of one lane at a time', () => {
    fc.assert(
      fc.property(stackCases, (stackCase) => {
        const { input, options, lanes } = stackOf(stackCase);
        const ps = [0.5, 0, 0.125, 0.875, 1];
        const actual = flatten(quantiles(input, ps, options));
        for (const [k, p] of ps.entries())
          for (const [i, { values }] of lanes.entries())
            expectClose(actual[k * lanes.length + i], ...quantileOf(values, p));
        nd.configure({ simd: false });
        const plain = flatten(quantiles(input, ps, options));
        nd.configure({ simd: true });
        expect(plain.findIndex((value, i) => !Object.is(value, actual[i]))).toBe(-1);
      }),
      { numRuns: 100, endOnFailure: true },
    );
  });

  test('give the trimmed means of a sort', () => {
    fc.assert(
      fc.property(stackCases, (stackCase) => {
        const { input, options, lanes } = stackOf(stackCase);
        const actual = flatten(trimmedMean(input, 0.125, options));
        for (const [i, { values }] of lanes.entries()) {
          const sorted = sortedOf(values) ?? [NaN];
          const dropped = sorted.length >> 3;
          expectClose(actual[i], ...meanOf(sorted.slice(dropped, sorted.length - dropped)));
        }
      }),
      { numRuns: 50, endOnFailure: true },
    );
  });

  test('are sorted at every length', () => {
    for (let n = 1; n <= 257; n++) {
      const x = build({ dtype: 'float32', shape: [n, Math.min(64, Math.ceil(4096 / n))], seed: n });
      const ps = Array.from({ length: n }, (_, i) => (i + 0.5) / n);
      const sorted = quantiles(x, ps, { dim: 0, method: 'inverted_cdf' });
      expect(sorted.slice(null, 3).toArray()).toEqual(sortedOf(x.slice(null, 3).toArray()));
    }
  });

  test('do not overflow between finite values', () => {
    const x = array([[1.5e308], [1.7e308], [-1.7e308]])
      .broadcastTo([3, 400])
      .copy();
    expect(median(x.slice([0, 2]), { dim: 0 }).get(399)).toBe(1.6e308);
    expect(median(x.slice([1, 3]), { dim: 0 }).get(399)).toBe(0);
    expect(trimmedMean(x.slice([0, 2]), 0, { dim: 0 }).get(399) / 1.6e308).toBeCloseTo(1, 14);
  });

  test('take one p a lane, and are reported as SIMD', () => {
    const x = nd.arange(1000).reshape([5, 200]);
    const p = array(Array.from({ length: 200 }, (_, i) => i % 2));
    expect(quantile(x, p, { dim: 0 }).toArray().slice(-2)).toEqual([198, 999]);
    expect(median.explain(x, { dim: 0 }).backend).toBe('simd');
  });
});

describe('64-bit integers in a 64-bit dtype', () => {
  const T = 1700000000000000000n;
  const dtype = 'int64';
  const times = array([5n, 1n, 3n, 10n, 8n, 20n, 13n, 101n].map((step) => T + step));

  test('are exact for every order statistic', () => {
    expect(quantile(times, 0, { dtype }).get()).toBe(T + 1n);
    expect(median(times, { dtype }).get()).toBe(T + 9n);
    expect(quantiles(times, [0.25, 1], { dtype }).toArray()).toEqual([T + 4n, T + 101n]);
    expect(nd.midsummary(times, 0.25, { dtype }).get()).toBe(T + 9n);
    expect(trimmedMean(times, 1, { dtype }).get()).toBe(T + 9n);
    expect(trimmedMean(times, 1 / 16, { dtype, interpolate: true }).get()).toBe(T + 14n);
    expect(nd.upperMidmean(times, { dtype }).get()).toBe(T + 16n);
    expect(median(times, { dtype, weights: [1, 0, 1, 0, 0, 0, 0, 0] }).get()).toBe(T + 4n);
    expect(median.assign(times, nd.zeros([], { dtype: 'uint64' })).get()).toBe(T + 9n);
    expect(median(times.slice([1, 3]), { dtype, sorted: true }).get()).toBe(T + 2n);
  });

  test('are otherwise rounded to the nearest float', () => {
    fc.assert(
      fc.property(fc.bigInt64Array({ minLength: 8 }), (signed) => {
        for (const values of [signed, new BigUint64Array(signed.buffer)])
          expect(quantiles(values, [0, 1]).toArray()).toEqual(
            [0, -1].map((at) => Number(values.toSorted().at(at))),
          );
      }),
    );
  });

  test('are truncated toward zero, over the whole range', () => {
    fc.assert(
      fc.property(fc.bigInt64Array({ minLength: 1 }), fc.nat(8), (values, eighths) => {
        const sorted = values.toSorted();
        const place = (values.length - 1) * eighths;
        const [low, high] = [sorted[place >> 3], sorted[(place + 7) >> 3]];
        const expected = (8n * low + (high - low) * BigInt(place & 7)) / 8n;
        expect(quantile(values, eighths / 8, { dtype }).get()).toBe(expected);
        expect(quantile(nd.asarray(values).flip(0), eighths / 8, { dtype }).get()).toBe(expected);
      }),
    );
    expect(quantile(array([0n, 10n]), 0.3, { dtype }).get()).toBe(3n);
    expect(() => median(times, { dtype, where: false })).toThrow(RangeError);
  });
});

describe('weights', () => {
  test('that are whole give what repeating gives', () => {
    const shapes = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.nat(150));
    const methods = fc.constantFrom('inverted_cdf', 'averaged_inverted_cdf');
    fc.assert(
      fc.property(cases({ shapes }), methods, fc.boolean(), (arrayCase, method, skipNaN) => {
        const x = build(arrayCase);
        const random = randomOf(arrayCase.seed);
        const weights = Array.from({ length: x.shape[1] }, () => Math.floor(random() * 4));
        const options = { dims: [1], skipNaN, where: buildMask(x.shape, arrayCase.seed) };
        const ps = [0.5, 0, 0.07, 0.25, 0.9, 1];
        const dtype = 'float64';
        const actual = quantiles(nd.lazy(x), ps, { ...options, weights, method, dtype });
        const medians = median(x, { ...options, weights, dtype });
        for (const [i, { values, positions }] of lanesOf(x, options).entries()) {
          const copies = values.flatMap((value, k) => Array(weights[positions[k]]).fill(value));
          expect(actual.slice(null, i).toArray()).toEqual(
            quantiles(copies, ps, { method }).toArray(),
          );
          expect(medians.get(i)).toBe(median(copies).get());
        }
      }),
    );
  });

  test.each([0.1, 1 / 3, 1e-300, 1e308])('all of %d change nothing', (weight) => {
    onBothBackends(() => {
      for (const n of [2, 10, 11, 10_000])
        expect(median(nd.arange(n), { weights: nd.full([n], weight) }).get()).toBe((n - 1) / 2);
    });
  });

  test('however small, count at the ends', () => {
    const options = { weights: [1e-30, 1, 1e-30], method: 'averaged_inverted_cdf' };
    expect(quantiles([1, 2, 3], [0, 0.5, 1], options).toArray()).toEqual([1, 2, 3]);
  });

  test('are refused where they are bad, or the method takes none', () => {
    expect(() => quantile([1, 2], 0.5, { weights: [1, 1] })).toThrow(/method must be 'inverted/);
    for (const bad of [-1, NaN, Infinity])
      expect(() => median([1, 2], { weights: [1, bad] })).toThrow(RangeError);
    expect(() => trimmedMean([1, 2], 0, { weights: [1, 1] })).toThrow(TypeError);
  });
});

import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';

import { upTo } from '../support/series.js';

describe('64-bit integers', () => {
  const base = 1700000000000000000n;
  const times = BigInt64Array.from([1n, 5n, 2n, 9n], (step) => base + step);

  test('have exact moving quantiles, truncated toward zero', () => {
    const lists = fc.array(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), {
      minLength: 1,
      maxLength: 30,
    });
    const property = fc.property(lists, upTo(12), fc.nat(4), (values, window, quarters) => {
      const expected = values.map((_, i) => {
        const sorted = BigInt64Array.from(values.slice(Math.max(0, i + 1 - window), i + 1)).sort();
        const position = ((sorted.length - 1) * quarters) / 4;
        const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
        return (4n * low + (high - low) * BigInt(4 * (position % 1))) / 4n;
      });
      const options = { partial: true, dtype: 'int64' };
      expect(
        nd.movingQuantile(BigInt64Array.from(values), window, quarters / 4, options).toArray(),
      ).toEqual(expected);
    });
    fc.assert(property);
    const options = { center: true, where: [true, true, false, true], dtype: 'uint64' };
    expect(nd.movingMedian(times, 3, options).toArray()).toEqual(
      [3n, 3n, 7n, 9n].map((step) => base + step),
    );
  });

  test('stay exact on either side of what float64 holds', () => {
    for (const size of [2n ** 42n, 2n ** 49n, 2n ** 51n, 2n ** 52n, 2n ** 53n]) {
      const x = BigInt64Array.from({ length: 500 }, (_, i) => (i % 3 ? size - BigInt(i) : -size));
      const totalOf = (values) => values.reduce((a, b) => a + b);
      const ends = [...x.keys()].map((i) => i + 1);
      expect(nd.cumsum(x).toArray()).toEqual(ends.map((end) => totalOf(x.subarray(0, end))));
      const windows = ends.slice(6).map((end) => x.slice(end - 7, end));
      expect(nd.movingSum(x, 7).toArray()).toEqual(windows.map(totalOf));
      expect(nd.movingMax(x, 7).toArray()).toEqual(windows.map((values) => values.sort()[6]));
    }
  });

  test('may have nulls among them', () => {
    const gapped = [base + 1n, null, base + 3n];
    expect(nd.cummax(gapped, { skipNaN: true }).toArray()).toEqual(
      [1n, 1n, 3n].map((step) => base + step),
    );
    expect(nd.movingMean(gapped, 1).toArray()).toEqual([1.7e18, NaN, 1.7e18]);
  });

  test('have exact differences', () => {
    expect(nd.diff(times).toArray()).toEqual([4, -3, 7]);
    expect(nd.diff(times, { lag: 3, dtype: 'int64' }).toArray()).toEqual([8n]);
    expect(() => nd.diff(times, { dtype: 'uint64' })).toThrow(RangeError);
  });
});

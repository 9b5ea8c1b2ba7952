import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { build, cases, randomOf } from '../support/arrays.js';
import { expectClose, extremeOf, meanOf, varianceOf } from '../support/oracle.js';

import { relative, upTo, WINDOWS } from '../support/series.js';

describe('accumulators', () => {
  const extremes = (values) => [extremeOf(values, Math.min), extremeOf(values, Math.max)];

  test.each([
    ['incrSum', WINDOWS.movingSum],
    ['incrMean', WINDOWS.movingMean],
    ['incrVariance', WINDOWS.movingVariance],
    ['incrMinMax', extremes],
  ])('%s is the reduction of its window', (name, oracle) => {
    const streams = cases({ shapes: fc.tuple(upTo(80)), dtypes: ['float64'] });
    fc.assert(
      fc.property(
        streams,
        fc.option(upTo(12), { nil: undefined }),
        fc.boolean(),
        (arrayCase, window, skipNaN) => {
          const values = build(arrayCase).toArray();
          const accumulate = nd[name]({ window, skipNaN });
          expect(accumulate()).toBe(null);
          for (const [i, value] of values.entries()) {
            const seen = values.slice(0, i + 1).slice(-(window ?? Infinity));
            const expected = oracle(seen.filter((item) => !(skipNaN && Number.isNaN(item))));
            for (const actual of [accumulate(value), accumulate()]) {
              if (name === 'incrMinMax') expect(actual).toEqual(expected);
              else expectClose(actual, ...expected);
            }
          }
        },
      ),
    );
  });

  test.each([undefined, 1000])(
    'with the window %j keep 12 digits over a million values',
    (window) => {
      const random = randomOf(1);
      const values = Array.from({ length: 1_100_000 }, (_, i) => (i === 5 ? 1e15 : 1e9 + random()));
      const [mean, variance] = [nd.incrMean({ window }), nd.incrVariance({ window })];
      for (const value of values) mean(value) + variance(value);
      const latest = values.slice(-(window ?? Infinity));
      expectClose(mean(), ...relative(meanOf(latest)[0]));
      expectClose(variance(), ...relative(varianceOf(latest)));
    },
  );

  test('write into out, and refuse bad input without losing their place', () => {
    const out = new Float32Array(2);
    const range = nd.incrMinMax({ out });
    expect(range(3)).toBe(out);
    expect(() => range('4')).toThrow(/incrMinMax: value must be a number/);
    expect([...range(1)]).toEqual([1, 3]);
    const small = nd.incrMinMax({ out: new Int8Array(2) });
    expect(() => small(300)).toThrow(RangeError);
    expect([...small(2)]).toEqual([2, 2]);
    expect(() => nd.incrSum()(2n ** 60n + 1n)).toThrow(RangeError);
    for (const window of [0, 1.5, 2 ** 50])
      expect(() => nd.incrSum({ window })).toThrow(RangeError);
    expect(() => nd.incrSum(3)).toThrow(/options must be an object/);
  });
});

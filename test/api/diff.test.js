import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { cases } from '../support/arrays.js';

import { callCases, callOf, expectSample, fewRuns, shapes, upTo } from '../support/series.js';

describe('diff', () => {
  test('subtracts from each value the one a lag before', () => {
    const property = fc.property(
      cases({ shapes }),
      callCases,
      upTo(7),
      (arrayCase, callCase, lag) => {
        const { x, input, options } = callOf(arrayCase, callCase);
        const { dim } = options;
        const result = nd.diff(input, { dim, lag, dtype: 'float64' });
        expect(result.shape).toEqual(x.shape.with(dim, Math.max(0, x.shape[dim] - lag)));
        if (result.length > 0)
          expectSample(
            result,
            [x],
            { dim },
            (i) => [i, i + lag],
            (values) => [values[lag] - values[0]],
          );
      },
    );
    fc.assert(property, fewRuns(0.4));
  });

  test('has the dtype of subtract, may write over its input, and checks its lag', () => {
    expect([nd.diff(Uint8Array.of(5, 2)).get(0), nd.diff(new Float32Array(2)).dtype]).toEqual([
      -3,
      'float32',
    ]);
    const x = nd.square(nd.arange(50_000));
    expect(nd.diff.assign(x, x.slice([1])).get(-1)).toBe(2 * 49_998 + 1);
    expect(() => nd.diff([1, 2], { lag: 0 })).toThrow(
      /diff: lag must be a whole number, 1 or more/,
    );
    expect(() => nd.diff(nd.scalar(1))).toThrow(TypeError);
  });
});

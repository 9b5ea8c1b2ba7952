import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { cases } from '../support/arrays.js';

import { callCases, callOf, expectWindows, fewRuns, upTo, WINDOWS } from '../support/series.js';

describe('moving', () => {
  const small = fc.oneof(
    fc.array(upTo(6), { minLength: 1, maxLength: 3 }),
    fc.tuple(upTo(30), upTo(30)),
  );

  test('takes a mask, and centres its windows', () => {
    const property = fc.property(cases({ shapes: small }), callCases, (arrayCase, callCase) => {
      const { x, input, window, options, windowOptions } = callOf(arrayCase, callCase);
      const all = { ...options, ...windowOptions };
      expectWindows(nd.moving(nd.max, input, window, all), [x], window, all, WINDOWS.movingMax);
    });
    fc.assert(property, fewRuns(0.5));
  });

  test('takes a formula of two inputs, and counts the pairs for minCount', () => {
    const formula = (a, b) => nd.sum(nd.multiply(a, b));
    const inner = nd.defineReduction({ name: 'inner', output: 'float', inputs: 2, formula });
    const options = { center: true, skipNaN: true, minCount: 2, where: [1, 1, 1, 1, 0] };
    expect(
      nd.moving(inner, [[1, 2, 3, 4, 5]], 3, [1, NaN, 10, 100, 1000], options).toArray(),
    ).toEqual([[NaN, 31, 430, 430, NaN]]);
  });

  test('takes weights that belong to the positions of x', () => {
    const x = [
      [1, 10],
      [5, 20],
      [9, 40],
    ];
    const means = nd.moving(nd.mean, x, 2, { dim: 0, weights: [3, 1, 0], partial: true });
    expect(means.toArray()).toEqual([
      [1, 10],
      [2, 12.5],
      [5, 20],
    ]);
    const options = { weights: [3, 1, 0], minCount: 2 };
    expect(nd.moving(nd.sum, [1, 5, 9], 2, options).toArray()).toEqual([8, NaN]);
    expect(() => nd.moving(nd.sum, [1, 5], 2, { weights: [1, -1] })).toThrow(RangeError);
    expect(() => nd.moving(nd.max, [1, 5], 2, { weights: [1, 1] })).toThrow(/unknown option/);
  });

  test('gives no position for too few values', () => {
    const options = { minCount: 2, skipNaN: true };
    expect(nd.moving(nd.argmax, [1, 2, NaN], 2, options).toArray()).toEqual([1, -1]);
  });
});

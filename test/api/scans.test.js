import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { cases, onBothBackends } from '../support/arrays.js';

import {
  callCases,
  callOf,
  expectSample,
  fewRuns,
  relative,
  shapes,
  WINDOWS,
} from '../support/series.js';

test.each([
  ['cumsum', WINDOWS.movingSum],
  ['cummin', WINDOWS.movingMin],
  ['cummax', WINDOWS.movingMax],
])('%s is the reduction of what takes part in each prefix', (name, oracle) => {
  const property = fc.property(cases({ shapes }), callCases, (arrayCase, callCase) => {
    const { x, input, options } = callOf(arrayCase, callCase);
    expectSample(nd[name](input, options), [x], options, (i) => [0, i], oracle);
  });
  fc.assert(property, fewRuns(0.5));
});

test('cumprod multiplies what takes part, in order', () => {
  const productOf = (values) => [values.reduce((a, b) => a * b, 1)];
  const arrays = cases({
    shapes,
    dtypes: ['float64', 'float32'],
    flavours: ['rare', 'zeros', 'mostlyGaps'],
  });
  const property = fc.property(arrays, callCases, (arrayCase, callCase) => {
    const { x, input, options } = callOf(arrayCase, callCase);
    expectSample(nd.cumprod(input, options), [x], options, (i) => [0, i], productOf);
  });
  fc.assert(property, fewRuns(0.5));
});

describe('exponential weights', () => {
  /** The statistics by their definitions, from the weight of each value. */
  function decayingOracle(name, { alpha, adjust, bias }) {
    return (values, ages) => {
      let weights = ages.map((age) => (1 - alpha) ** (age - ages.at(-1)));
      if (!adjust) {
        // Each value is mixed with the result before it, which has faded since the last one.
        const shares = ages.map((age, i) =>
          i ? alpha / (alpha + (1 - alpha) ** (ages[i - 1] - age)) : 1,
        );
        weights = [];
        for (let i = values.length - 1, left = 1; i >= 0; left *= 1 - shares[i--])
          weights[i] = left * shares[i];
      }
      const total = (term) =>
        weights.reduce((sum, weight, i) => sum + weight * term(values[i], weight), 0);
      const weight = total(() => 1);
      const center = values.at(-1);
      const shift = total((value) => value - center) / weight;
      if (name === 'ewMean') return [center + shift, (1e-13 * total(Math.abs)) / weight];
      const biased = total((value) => (value - center - shift) ** 2) / weight;
      let pairs = 0;
      for (let i = 0, earlier = 0; i < weights.length; earlier += weights[i++])
        pairs += 2 * earlier * weights[i];
      const variance = bias ? biased : (biased * weight * weight) / pairs;
      return relative(name === 'ewStdev' ? Math.sqrt(variance) : variance);
    };
  }

  test.each(['ewMean', 'ewVariance', 'ewStdev'])('%s follows its definition', (name) => {
    const arrays = cases({ shapes, flavours: ['spread', 'offset', 'gaps', 'constant'] });
    const decays = fc.record({
      alpha: fc.constantFrom(0.01, 0.05),
      adjust: fc.boolean(),
      bias: name === 'ewMean' ? fc.constant(undefined) : fc.boolean(),
    });
    const property = fc.property(arrays, callCases, decays, (arrayCase, callCase, decay) => {
      const { x, input, options } = callOf(arrayCase, callCase);
      const result = nd[name](input, { ...options, ...decay });
      expectSample(result, [x], options, (i) => [0, i], decayingOracle(name, decay));
    });
    fc.assert(property, fewRuns(0.5));
  });

  test.each([0, 1000])('after %i zeros, infinities and overflow are as in arithmetic', (before) => {
    const lastOf = (op, values, alpha) =>
      op(Float64Array.of(...Array(before).fill(0), ...values), { alpha }).get(-1);
    onBothBackends(() => {
      expect(lastOf(nd.ewMean, [Infinity, 1, 2], 0.5)).toBe(Infinity);
      expect(lastOf(nd.ewMean, [Infinity, -Infinity], 0.5)).toBeNaN();
      expect(lastOf(nd.ewMean, [Infinity, 1e20, 1], 1)).toBe(1);
      expect(lastOf(nd.ewMean, [NaN, 1], 1)).toBeNaN();
      expect(lastOf(nd.ewMean, [1.7e308, -1.7e308], 0.99)).toBeLessThan(-1.6e308);
      expect(lastOf(nd.ewVariance, [1, Infinity, 1], 0.5)).toBeNaN();
      expect(lastOf(nd.ewVariance, [1e200, -1e200, 1], 0.5)).toBe(Infinity);
    });
  });

  test.each([
    [undefined, TypeError, /ewMean.*exactly one of alpha, span and halfLife; got none/],
    [{ alpha: 0.5, span: 3 }, TypeError, /got alpha and span/],
    [{ alpha: 0 }, RangeError, /alpha must be a number above 0, up to 1; got 0/],
    [{ alpha: NaN }, RangeError, /alpha/],
    [{ span: 0.5 }, RangeError, /span/],
    [{ halfLife: 0 }, RangeError, /halfLife/],
    [{ halflife: 2 }, TypeError, /use 'halfLife'/],
    [{ alpha: 0.5, bias: true }, TypeError, /unknown option 'bias'/],
  ])('%j is refused and changes nothing', (options, kind, message) => {
    const out = Float64Array.of(7, 7);
    expect(() => nd.ewMean.assign([1, 2], out, options)).toThrow(message);
    expect(() => nd.ewMean([], options)).toThrow(kind);
    expect([...out]).toEqual([7, 7]);
  });
});

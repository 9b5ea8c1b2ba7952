// Masks, centred windows and pairs, in every layout and across tiles.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { build, cases, onBothBackends, randomOf } from '../support/arrays.js';
import { expectClose, varianceOf } from '../support/oracle.js';

import {
  callCases,
  callOf,
  expectWindows,
  fewRuns,
  relative,
  shapes,
  WINDOWS,
} from '../support/series.js';

test.each(Object.keys(WINDOWS))('%s is the reduction of what takes part in each window', (name) => {
  const property = fc.property(cases({ shapes }), callCases, (arrayCase, callCase) => {
    const { x, input, window, options, windowOptions } = callOf(arrayCase, callCase);
    const { seed } = arrayCase;
    const other = { dtype: 'float64', shape: x.shape, layout: 'any', seed: seed + 1 };
    const flavour = ['spread', 'offset', 'rare', 'few'][seed % 4];
    const others = name.startsWith('movingCo') ? [build({ ...other, flavour })] : [];
    const all = { ...options, ...windowOptions };
    expectWindows(
      nd[name](input, ...others, window, all),
      [x, ...others],
      window,
      all,
      WINDOWS[name],
    );
  });
  fc.assert(property, fewRuns(0.6));
});

test('the results are those of pandas, alone and among many lanes', () => {
  const {
    a,
    b,
    cases: recorded,
  } = JSON.parse(readFileSync(new URL('../fixtures/windows.json', import.meta.url)));
  for (const { name, window, options, results } of recorded) {
    for (const lanes of [1, 21]) {
      const x = nd.array(a, { dtype: 'float64' }).broadcastTo([lanes, a.length]).copy();
      const args = [...(name.startsWith('movingCo') ? [b] : []), ...(window ? [window] : [])];
      const actual = nd[name](x, ...args, { ...options, skipNaN: true })
        .toArray()
        .at(-1);
      for (const [i, value] of results.entries())
        expectClose(actual[i], value ?? NaN, 1e-11 * Math.abs(value));
    }
  }
});

describe('a window longer than the lane', () => {
  test('is cut short, in memory that the lane bounds', () => {
    expect(nd.movingMean([4, 8], 3, { partial: true }).toArray()).toEqual([4, 6]);
    for (const name of ['movingMean', 'movingMedian']) {
      expect(nd[name]([4, 8], 2 ** 50, { partial: true }).toArray()).toEqual([4, 6]);
      expect(nd[name]([4, 8], 2 ** 50, { center: true, minCount: 2 }).toArray()).toEqual([6, 6]);
      expect(nd[name]([], 3, { center: true }).toArray()).toEqual([]);
    }
    expect(nd.moving(nd.mean, [4, 8], 2 ** 50, { center: true }).toArray()).toEqual([6, 6]);
  });

  test('may ask for more values than the lane has', () => {
    for (const name of ['movingMean', 'movingMedian']) {
      const results = nd[name](nd.ones([2000, 4]), 2 ** 40, { partial: true, minCount: 2 ** 32 });
      expect(nd.count(results, { skipNaN: true }).get()).toBe(0);
    }
  });
});

test('a masked element is never looked at, and a NaN that is not masked counts', () => {
  const where = [true, false, true, true];
  expect(nd.cumsum([1, 'two', 3, NaN], { where }).toArray()).toEqual([1, 1, 4, NaN]);
  const seen = [];
  const accessor = (value, index) => seen.push(index) && value;
  expect(nd.movingSum([NaN, 2, 3, 4], 2, { where, accessor }).toArray()).toEqual([NaN, 3, 7]);
  expect(seen).toEqual([0, 2, 3]);
  expect(() => nd.cumsum([1, 2], { where: [0.5, 1] })).toThrow(
    /cumsum: where must be a bool array/,
  );
  expect(() => nd.cummax(Int8Array.of(1, 2), { where: [false, true] })).toThrow(
    /needs a float dtype/,
  );
});

test('results reach any dtype and layout of out as a cast of the float64 ones, or not at all', () => {
  const outs = cases({ shapes: fc.constant([]) });
  const inputs = cases({
    shapes,
    dtypes: ['float64', 'int16', 'uint8', 'uint32'],
    flavours: ['few', 'spread'],
  });
  const property = fc.property(inputs, outs, callCases, (arrayCase, outCase, callCase) => {
    const { input, window, options, windowOptions } = callOf({ ...arrayCase }, callCase);
    const all = { ...options, ...windowOptions };
    const floats = nd.movingMax(input, window, all);
    const layout = outCase.layout === 'any' ? 'permuted' : outCase.layout;
    const out = build({ ...outCase, layout, shape: floats.shape });
    const outcomeOf = (compute) => {
      try {
        return [...compute()].join();
      } catch (error) {
        return error.constructor.name;
      }
    };
    expect(
      outcomeOf(() => nd.movingMax.assign(input, window, out, { ...all, dtype: undefined })),
    ).toBe(outcomeOf(() => floats.astype(out.dtype)));
  });
  fc.assert(property, fewRuns(0.8));
});

test('the sum of negative zeros is 0, whichever kernel takes the window', () => {
  for (const window of [2, 4, 5, 200])
    for (const center of [false, true])
      expect(nd.movingSum(nd.full([999], -0), window, { center }).get(300)).toBe(0);
});

test('out may be the mask', () => {
  const x = nd.arange(40_000);
  nd.movingSum.assign(nd.ones([40_000]), 2, x, { partial: true, where: nd.greater(nd.lazy(x), 2) });
  expect([x.get(3), nd.min(x.slice([4])).get()]).toEqual([1, 2]);
});

test('a correlation keeps its digits on an offset, leaves no trace and stays within [-1, 1]', () => {
  const random = randomOf(5);
  const steps = Float64Array.from({ length: 70_000 }, (_, i) =>
    i === 7 ? 1e15 : Math.round(random() * 64),
  );
  const [a, b] = [nd.add(steps, 1e9), nd.subtract(1e9, nd.multiply(steps, 3))];
  onBothBackends(() => {
    for (const window of [20, 30_000]) {
      const results = nd.movingCorrelation(a, b, window);
      expect(nd.min(results).get()).toBe(-1);
      expect(nd.max(results).get()).toBeLessThan(-1 + 1e-13);
      const last = varianceOf([...steps.subarray(-window)]);
      expectClose(nd.movingCovariance(a, b, window).get(-1), -3 * last, 3e-13 * last);
    }
    for (const scale of [1e-120, 1e120]) {
      const scaled = nd.multiply(steps.subarray(8, 999), scale);
      expectClose(nd.min(nd.movingCorrelation(scaled, scaled, 9)).get(), 1, 1e-15);
    }
  });
});

test('a variance keeps its digits where its first value is an outlier, with gaps and without', () => {
  for (const window of [31, 33, 64, 1000])
    for (const gap of [0.1, NaN]) {
      const pattern = [1e6, ...Array(window - 1).fill(0.1)].map((x, i) => (i % 7 === 3 ? gap : x));
      const x = Float64Array.from({ length: 40 * window }, (_, i) => pattern[i % window]);
      const exact = varianceOf(pattern.filter((value) => !Number.isNaN(value)));
      onBothBackends(() => {
        const results = nd.movingVariance(x, window, { skipNaN: Number.isNaN(gap) });
        for (const extreme of [nd.min, nd.max])
          expectClose(extreme(results).get(), ...relative(exact));
      });
    }
});

test.each([1e-170, 1e-160, 1e140, 1e150, 1e153])('values of about %d have a variance', (scale) => {
  const x = Float64Array.from({ length: 999 }, (_, i) => scale * (i % 3));
  onBothBackends(() => {
    for (const results of [nd.movingVariance(x, 3), nd.movingCovariance(x, x, 3)])
      for (const extreme of [nd.min, nd.max])
        expectClose(extreme(results).get(), scale * scale, 1e-12 * scale * scale + 1e-322);
    expect(nd.min(nd.movingStdev(x, 50)).get()).toBeGreaterThanOrEqual(0);
    expect(nd.movingCorrelation(x, x, 3).get(500)).toBe(scale < 1 ? NaN : 1);
  });
});

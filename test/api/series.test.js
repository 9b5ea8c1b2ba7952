// Masks, centred windows, pairs, exponential weights and differences, in every layout and across tiles.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { build, buildMask, cases, onBothBackends, randomOf } from '../support/arrays.js';
import {
  elementOf,
  expectClose,
  extremeOf,
  magnitudeOf,
  quantileOf,
  sumOf,
  varianceOf,
} from '../support/oracle.js';

const upTo = (max, min = 1) => fc.integer({ min, max });
const relative = (value) => [value, 1e-12 * value];
const errorOf = (values) => (values.length + 2) * 2 ** -53 * magnitudeOf(values);
const fewRuns = (share) => ({
  numRuns: Math.ceil(fc.readConfigureGlobal().numRuns * share),
  endOnFailure: true,
});

/** `n²` times the biased covariance, exactly, in units of 2^-256. */
function comomentOf(a, b) {
  const [p, q] = [a, b].map((values) => values.map((value) => BigInt(value * 2 ** 128)));
  const total = (values) => values.reduce((sum, value) => sum + value, 0n);
  return Number(BigInt(p.length) * total(p.map((value, i) => value * q[i])) - total(p) * total(q));
}

function pairOracle(correlates) {
  return (a, b) => {
    if (a.length < 2 || ![...a, ...b].every(Number.isFinite)) return [NaN];
    const scale = Math.sqrt(comomentOf(a, a)) * Math.sqrt(comomentOf(b, b));
    const divisor = correlates ? scale : 2 ** 256 * a.length * (a.length - 1);
    return [comomentOf(a, b) / divisor, (1e-12 * scale) / divisor];
  };
}

const WINDOWS = {
  movingSum: (values) => [sumOf(values), errorOf(values)],
  movingMean: (values) => [sumOf(values) / values.length, errorOf(values) / values.length],
  movingVariance: (values) => relative(varianceOf(values)),
  movingStdev: (values) => relative(Math.sqrt(varianceOf(values))),
  movingMin: (values) => [extremeOf(values, Math.min)],
  movingMax: (values) => [extremeOf(values, Math.max)],
  movingMedian: (values) => quantileOf(values, 0.5),
  movingCovariance: pairOracle(false),
  movingCorrelation: pairOracle(true),
};

/** Small arrays, those just large enough for vectors, and those of several tiles each way. */
const shapes = fc.oneof(
  { weight: 3, arbitrary: fc.array(upTo(6), { minLength: 1, maxLength: 3 }) },
  { weight: 2, arbitrary: fc.tuple(upTo(900, 250)) },
  { weight: 5, arbitrary: fc.tuple(upTo(70, 10), upTo(70, 10)) },
  { weight: 2, arbitrary: fc.tuple(upTo(5), upTo(150, 50), upTo(5)) },
  { weight: 1, arbitrary: fc.constantFrom([33_001], [3, 9000], [9000, 3], [2051, 19], [19, 2051]) },
);
const callCases = fc.record({
  dim: fc.nat(2),
  window: fc.oneof(upTo(6), upTo(40), upTo(135, 125), upTo(3000)),
  framing: fc.constantFrom(
    {},
    {},
    { partial: true },
    { center: true },
    { center: true, partial: true },
  ),
  skipNaN: fc.boolean(),
  masked: fc.boolean(),
  minCount: fc.constantFrom(undefined, undefined, 1, 3),
  isLazy: fc.constantFrom(false, false, true),
  simd: fc.constantFrom(true, true, true, false),
});

/** The input, the window and the options of a case. It also selects the backend. */
function callOf(arrayCase, { dim, window, framing, skipNaN, masked, minCount, isLazy, simd }) {
  const x = build(arrayCase);
  const along = dim % x.ndims;
  const size = framing.partial || framing.center ? window : Math.min(window, x.shape[along]);
  const where = masked ? buildMask(x.shape, arrayCase.seed) : undefined;
  nd.configure({ simd });
  return {
    x,
    input: isLazy ? nd.lazy(x) : x,
    window: size,
    options: { dim: along, skipNaN, where, dtype: 'float64' },
    windowOptions: { ...framing, minCount: minCount && Math.min(minCount, size) },
  };
}

/**
 * Holds a sample of the results, with the ends of lanes among them, against the oracle. That gets the
 * values of each input that take part in the positions from `rangeOf(i)`, and then how old they are.
 */
function expectSample(result, inputs, { dim, where, skipNaN, minCount }, rangeOf, oracle) {
  const random = randomOf(result.length);
  const pick = (size) => Math.min(size - 1, Math.max(0, Math.floor((1.2 * random() - 0.1) * size)));
  for (let work = 0; work < 1500; work += 20) {
    const index = result.shape.map(pick);
    const [first, last] = rangeOf(index[dim]);
    const kept = [];
    for (let i = Math.max(0, first); i <= Math.min(last, inputs[0].shape[dim] - 1); i++, work++) {
      const values = inputs.map((input) => Number(elementOf(input, index.with(dim, i))));
      const isMasked = where && !elementOf(where, index.with(dim, i));
      if (!isMasked && !(skipNaN && values.includes(NaN))) kept.push([...values, last - i]);
    }
    const columns = [...inputs, 'age'].map((_, column) => kept.map((row) => row[column]));
    const isShort = kept.filter((row) => !row.includes(NaN)).length < minCount;
    const [expected, tolerance] = isShort ? [NaN] : oracle(...columns);
    expectClose(result.get(...index), expected, tolerance);
  }
}

function expectWindows(result, inputs, window, options, oracle) {
  const { dim, center, partial } = options;
  const { shape } = inputs[0];
  expect(result.shape).toEqual(
    center || partial ? shape : shape.with(dim, shape[dim] - window + 1),
  );
  const before = center ? Math.floor(window / 2) : partial ? window - 1 : 0;
  expectSample(result, inputs, options, (i) => [i - before, i - before + window - 1], oracle);
}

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

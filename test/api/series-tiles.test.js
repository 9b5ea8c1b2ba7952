// Every result of a window or a scan, however an engine cuts the call into tiles, strips and stretches.
// The other tests hold the plain kernels, and samples of these results, against the definitions.
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { build, buildMask, cases, randomOf } from '../support/arrays.js';

const upTo = (max, min = 1) => fc.integer({ min, max });
const fewRuns = (share) => ({
  numRuns: Math.ceil(fc.readConfigureGlobal().numRuns * share),
  endOnFailure: true,
});

const shapes = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(upTo(2300, 120)) },
  { weight: 3, arbitrary: fc.tuple(upTo(19), upTo(530, 14)) },
  { weight: 2, arbitrary: fc.tuple(upTo(1100, 250), upTo(19)) },
  { weight: 1, arbitrary: fc.tuple(upTo(4), upTo(90, 30), upTo(10)) },
  { weight: 1, arbitrary: fc.constantFrom([140_001], [2, 40_000], [30_000, 5], [70, 1025]) },
);
const calls = fc.record({
  dim: fc.nat(2),
  window: fc.oneof(upTo(5), upTo(40), upTo(260, 120)),
  framing: fc.constantFrom({}, { partial: true }, { center: true }, { partial: true, minCount: 1 }),
  skipNaN: fc.boolean(),
  masked: fc.constantFrom(false, false, true),
  threads: fc.constantFrom(1, 3),
});

function outcomeOf(name, x, { dim, window, framing, skipNaN, masked }, own) {
  const where = masked ? buildMask(x.shape, window) : undefined;
  const options = { dim: dim % x.ndims, skipNaN, where, ...own };
  try {
    if (!name.startsWith('moving')) return nd[name](x, options).data;
    return nd[name](x, Math.min(window, x.shape[options.dim]), { ...options, ...framing }).data;
  } catch (error) {
    return [error.message];
  }
}

function expectAsPlain(name, x, call, own, tolerance = 0) {
  const [fast, plain] = [true, false].map((simd) => {
    nd.configure({ simd, threads: call.threads });
    return outcomeOf(name, x, call, own);
  });
  const differs = (value, i) =>
    !Object.is(value, plain[i]) &&
    !(tolerance > 0 && Math.abs(value - plain[i]) <= tolerance * Math.abs(value));
  const at = fast.findIndex(differs);
  expect([fast.length, at, fast[at]]).toEqual([plain.length, -1, plain[at]]);
}

test.each([
  ['movingSum'],
  ['movingMean'],
  ['movingMax'],
  ['movingMedian'],
  ['movingVariance', {}, 2e-12],
  ['cumprod'],
  ['cummin'],
  ['ewMean', { alpha: 0.3 }],
  ['ewStdev', { alpha: 0.3, adjust: false }],
])('%s gives what its plain twin does', (name, own, tolerance) => {
  const arrays = cases({ shapes, dtypes: ['float64', 'float32', 'int16'] });
  const property = fc.property(arrays, calls, (arrayCase, call) =>
    expectAsPlain(name, build(arrayCase), call, { dtype: 'float64', ...own }, tolerance),
  );
  fc.assert(property, fewRuns(0.2));
});

test.each([
  'movingSum',
  'movingMean',
  'movingVariance',
  'movingMin',
  'cumsum',
  'cumprod',
  'cummax',
])('%s of 64-bit integers gives what bigints do, or the same error', (name) => {
  const integers = fc.record({
    shape: fc.oneof(fc.tuple(upTo(700, 128)), fc.tuple(upTo(20, 9), upTo(40, 15))),
    dtype: fc.constantFrom('int64', 'uint64'),
    center: fc.constantFrom(0n, 2n ** 53n, 2n ** 62n, 2n ** 63n),
    range: fc.constantFrom(3, 2 ** 30, 2 ** 58, 2 ** 61, 2 ** 64),
    result: fc.constantFrom(undefined, undefined, 'float64'),
  });
  const property = fc.property(integers, calls, ({ shape, dtype, center, range, result }, call) => {
    const random = randomOf(call.window);
    const data = (dtype === 'int64' ? BigInt64Array : BigUint64Array).from(
      { length: shape.reduce((a, b) => a * b) },
      () => center + BigInt(Math.round((random() - 0.5) * range)),
    );
    expectAsPlain(name, nd.asarray(data).reshape(shape), call, { dtype: result });
  });
  fc.assert(property, fewRuns(0.4));
});

test.each([2 ** 18, 2 ** 18 + 1])('a window of %i has the sums of its positions', (window) => {
  const sums = nd.movingSum(nd.arange(window + 2), window).toArray();
  expect(sums).toEqual([0, 1, 2].map((first) => window * (first + (window - 1) / 2)));
});

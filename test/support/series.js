import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect } from 'vitest';
import { build, buildMask, randomOf } from './arrays.js';
import {
  elementOf,
  expectClose,
  extremeOf,
  magnitudeOf,
  quantileOf,
  sumOf,
  varianceOf,
} from './oracle.js';

export const upTo = (max, min = 1) => fc.integer({ min, max });
export const relative = (value) => [value, 1e-12 * value];
export const errorOf = (values) => (values.length + 2) * 2 ** -53 * magnitudeOf(values);
export const fewRuns = (share) => ({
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

export const WINDOWS = {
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
export const shapes = fc.oneof(
  { weight: 3, arbitrary: fc.array(upTo(6), { minLength: 1, maxLength: 3 }) },
  { weight: 2, arbitrary: fc.tuple(upTo(900, 250)) },
  { weight: 5, arbitrary: fc.tuple(upTo(70, 10), upTo(70, 10)) },
  { weight: 2, arbitrary: fc.tuple(upTo(5), upTo(150, 50), upTo(5)) },
  { weight: 1, arbitrary: fc.constantFrom([33_001], [3, 9000], [9000, 3], [2051, 19], [19, 2051]) },
);
export const callCases = fc.record({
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
export function callOf(
  arrayCase,
  { dim, window, framing, skipNaN, masked, minCount, isLazy, simd },
) {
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
export function expectSample(result, inputs, { dim, where, skipNaN, minCount }, rangeOf, oracle) {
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

export function expectWindows(result, inputs, window, options, oracle) {
  const { dim, center, partial } = options;
  const { shape } = inputs[0];
  expect(result.shape).toEqual(
    center || partial ? shape : shape.with(dim, shape[dim] - window + 1),
  );
  const before = center ? Math.floor(window / 2) : partial ? window - 1 : 0;
  expectSample(result, inputs, options, (i) => [i - before, i - before + window - 1], oracle);
}

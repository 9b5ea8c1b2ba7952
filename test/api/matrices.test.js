import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import recorded from '../fixtures/distributions.json';
import { build, buildMask, cases, onBothBackends, randomOf } from '../support/arrays.js';
import { expectClose, flatten, lanesOf } from '../support/oracle.js';

const { correlationMatrix, covarianceMatrix } = nd;
const { numpy, pandas } = recorded;

/** `n` times the sum of the products of deviations, in exact fixed point until the end. */
function comoment(xs, ys) {
  if (![...xs, ...ys].every(Number.isFinite)) return NaN;
  const [a, b] = [xs, ys].map((values) => values.map((value) => BigInt(value * 2 ** 128)));
  const sum = (values) => values.reduce((total, value) => total + value, 0n);
  return Number(BigInt(a.length) * sum(a.map((x, i) => x * b[i])) - sum(a) * sum(b)) / 2 ** 256;
}

function check(x, options, seed = 0) {
  const lanes = lanesOf(x, { ...options, dims: [options.dim] });
  const given = [nd.lazy(x), { ...options, dtype: 'float64' }];
  const [covariances, correlations] = [covarianceMatrix(...given), correlationMatrix(...given)];
  expect(flatten(correlations).some((value) => Math.abs(value) > 1)).toBe(false);
  const random = randomOf(seed);
  for (let tries = Math.min(20, 2 * lanes.length ** 2); tries > 0; tries--) {
    const [i, j] = [0, 1].map(() => Math.floor(Math.sqrt(random()) * lanes.length));
    const [xs, ys] = [lanes[i], lanes[j]].map((lane, side) => {
      const shared = new Set(lanes[side ? i : j].positions);
      return lane.values.filter((_, k) => shared.has(lane.positions[k])).map(Number);
    });
    const n = xs.length;
    const [xy, scale] = [comoment(xs, ys), Math.sqrt(comoment(xs, xs) * comoment(ys, ys))];
    expectClose(covariances.get(i, j), xy / n / (n - 1), (1e-13 * scale) / n / (n - 1));
    expectClose(correlations.get(i, j), xy / scale, i === j ? 0 : 1e-13);
  }
}

test('agree with exact arithmetic, pair by pair', () => {
  const shapes = fc.oneof(
    fc.tuple(fc.nat(40), fc.nat(14)),
    fc.constantFrom([257, 3], [600, 13], [9, 129], [130, 170], [5, 260], [70, 65]),
  );
  const flags = fc.array(fc.boolean(), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(cases({ shapes }), flags, (arrayCase, [turned, skipNaN, masked, simd]) => {
      const shape = turned ? arrayCase.shape.toReversed() : arrayCase.shape;
      const x = build({ ...arrayCase, shape });
      const where = masked ? buildMask(shape, arrayCase.seed) : undefined;
      nd.configure({ simd });
      check(x, { dim: Number(turned), skipNaN, where }, arrayCase.seed);
    }),
    { endOnFailure: true },
  );
});

test('keep their digits where the rows that a pair shares lie far from the others', () => {
  const random = randomOf(1);
  const rows = Array.from({ length: 400 }, (_, i) =>
    i < 200 ? [random(), random(), 0.1] : [1e9 + random(), NaN, i === 300 ? Infinity : 7],
  );
  onBothBackends(() => check(nd.array(rows), { dim: 0, skipNaN: true }));
});

test.each([
  [4095, 2],
  [4097, 3],
  [6200, 17],
])('add up %d rows of %d columns in parts', (...shape) => {
  const x = build({ dtype: 'float32', shape, seed: 1 });
  check(x, { dim: 0, where: shape[1] > 2 ? buildMask(shape, 2) : undefined });
});

test('give other dtypes, and refuse a value that does not fit', () => {
  const x = nd.array(Array.from({ length: 100 }, (_, i) => [(i % 2) * 4, (i % 2) * -40]));
  for (const dtype of ['int16', 'generic'])
    expect(flatten(covarianceMatrix(x, { correction: 0, dtype }))).toEqual([4, -40, -40, 400]);
  expect(() => covarianceMatrix(x, { dtype: 'int8' })).toThrow(RangeError);
});

test(`match NumPy ${numpy.version} and pandas ${pandas.version}`, () => {
  for (const [actual, expected] of [
    [covarianceMatrix(numpy.x), numpy.covariance],
    [correlationMatrix(numpy.x), numpy.correlation],
    [covarianceMatrix(pandas.x, { skipNaN: true }), pandas.covariance],
    [correlationMatrix(pandas.x, { skipNaN: true, minCount: 8 }), pandas.correlation],
  ]) {
    for (const [i, value] of flatten(actual).entries())
      expectClose(value, expected.flat()[i] ?? NaN, 1e-12);
  }
});

test('take a correction, keep float32, and refuse bad input', () => {
  const x = nd.array([[1], [3]], { dtype: 'float32' });
  expect(covarianceMatrix(x, { correction: 0 }).data).toEqual(Float32Array.of(1));
  expect(() => covarianceMatrix([1, 2])).toThrow(/x must be a matrix/);
  expect(() => covarianceMatrix(x, { ddof: 0 })).toThrow(/use 'correction'/);
  expect(() => correlationMatrix(x, { dim: 2 })).toThrow(RangeError);
  expect(() => correlationMatrix([['a'], ['b']])).toThrow(TypeError);
  expect(() => correlationMatrix(nd.scalar(1).broadcastTo([2, 1e6]))).toThrow(/at most 2\^15/);
});

test('a masked element is not looked at, whatever it is', () => {
  for (const length of [5, 300]) {
    const clean = Array.from({ length }, (_, i) => [i === 1 ? NaN : i % 7, (i * i) % 11]);
    const spoiled = clean.with(1, ['n/a', clean[1][1]]);
    const where = clean.map((_, i) => [i !== 1, true]);
    for (const op of [covarianceMatrix, correlationMatrix]) {
      const expected = [...op(clean, { skipNaN: true })];
      for (const skipNaN of [false, true]) {
        for (const [i, value] of [...op(spoiled, { where, skipNaN })].entries())
          expect(value).toBeCloseTo(expected[i], 12);
      }
      expect(() => op(spoiled, { where: true })).toThrow(/index \[1, 0\]/);
    }
  }
});

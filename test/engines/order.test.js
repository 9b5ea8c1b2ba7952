// The compiled order statistics, either side of each size at which they change their method.
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { onBothBackends, randomOf } from '../support/arrays.js';

/** Lanes and their length: for a pack, a network, a block, a bundle and a lane that is not copied. */
const SHORT = [
  ...[5, 6, 17].flatMap((lanes) => [16, 17, 33, 128, 129, 256, 257].map((n) => [lanes, n])),
  ...[
    [1, 495],
    [1, 496],
    [2049, 3],
    [130, 300],
    [2, 4097],
  ],
];
const LONG = [
  [1, 65_535],
  [1, 65_536],
  [2, 66_000],
  [1, 140_001],
];
const PATTERNS = [
  (u) => Math.floor(u * 2e6) - 1e6,
  (u) => Math.floor(u * 3),
  (_, i) => i,
  (_, i) => -i - 1,
  (_, i, n) => Math.min(i, n - i),
  (u, i) => (i % 2) * 1000 + Math.floor(u * 9),
  () => 7,
];
const BASES = { int64: -(2n ** 62n), uint64: 2n ** 63n };
const ascending = (a, b) => (a > b) - (a < b);

function caseOf({ size: [count, n], pattern, dtype, columns, masked, seed }) {
  const random = randomOf(seed);
  const numbers = Array.from({ length: count * n }, (_, i) =>
    PATTERNS[pattern](random(), i % n, n),
  );
  const items = dtype in BASES ? numbers.map((value) => BASES[dtype] + BigInt(value)) : numbers;
  const truths = Uint8Array.from(items, (_, i) => !masked || i % n < 8 || random() < 0.7);
  const rows = nd.array(items, { dtype }).reshape([count, n]);
  const lanes = Array.from({ length: count }, (_, lane) => items.slice(lane * n, (lane + 1) * n));
  const where = masked ? nd.array(truths, { dtype: 'bool' }).reshape([count, n]) : undefined;
  return {
    x: columns ? nd.array(rows, { order: 'column-major' }) : rows,
    options: { dim: 1, where },
    lanes,
    sorted: lanes.map((lane, i) => lane.filter((_, at) => truths[i * n + at]).sort(ascending)),
    exactly: { dim: 1, where, dtype: dtype in BASES ? dtype : 'float64' },
  };
}

function checkRanks({ x, exactly, sorted }) {
  const ps = [0.5, 0, 0.97];
  expect(nd.quantiles(x, ps, { ...exactly, method: 'lower' }).toArray()).toEqual(
    ps.map((p) => sorted.map((lane) => lane[Math.floor(p * (lane.length - 1))])),
  );
  const means = sorted.map((lane) => {
    const rest = lane.slice(lane.length >> 3, lane.length - (lane.length >> 3));
    const sum = rest.reduce((a, b) => a + b);
    return sum / (typeof sum === 'bigint' ? BigInt(rest.length) : rest.length);
  });
  expect(nd.trimmedMean(x, 0.125, exactly).toArray()).toEqual(means);
  const weights = nd.full([x.shape[1]], 0.1);
  const options = { ...exactly, weights, method: 'inverted_cdf' };
  expect(nd.quantile(x, 0.25, options).toArray()).toEqual(
    sorted.map((lane) => lane[Math.ceil(lane.length / 4) - 1]),
  );
}

function checkFrequencies({ x, options, sorted }) {
  const counts = sorted.map((lane) =>
    lane.reduce((map, value) => map.set(value, (map.get(value) ?? 0) + 1), new Map()),
  );
  expect(nd.countDistinct(x, options).toArray()).toEqual(counts.map(({ size }) => size));
  expect(nd.mode(x, options).toArray()).toEqual(
    counts.map((map) => [...map].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0]),
  );
}

function checkTop({ x, lanes }, wanted, largest) {
  const k = Math.min(wanted, x.shape[1]);
  const sign = largest ? -1 : 1;
  const best = lanes.map((lane) =>
    [...lane.keys()].sort((i, j) => sign * ascending(lane[i], lane[j])).slice(0, k),
  );
  const { values, indices } = nd.topK(x, k, { largest });
  expect(indices.toArray()).toEqual(best);
  expect(values.toArray()).toEqual(best.map((own, i) => own.map((at) => lanes[i][at])));
}

describe('order statistics, frequencies and topK agree with a sort', () => {
  test.each([
    ['on short lanes', SHORT, 1],
    ['on long lanes', LONG, 1 / 12],
  ])('%s', (_name, sizes, share) => {
    const described = fc.record({
      size: fc.constantFrom(...sizes),
      pattern: fc.nat(PATTERNS.length - 1),
      dtype: fc.constantFrom('float64', 'float32', 'int32', 'int64', 'uint64', 'generic'),
      columns: fc.boolean(),
      masked: fc.boolean(),
      seed: fc.nat(),
    });
    const ks = fc.constantFrom(1, 10, 32, 33, 2000);
    const property = fc.property(described, ks, fc.boolean(), (description, k, largest) => {
      const own = caseOf(description);
      checkRanks(own);
      checkFrequencies(own);
      checkTop(own, k, largest);
    });
    const numRuns = Math.ceil(share * fc.readConfigureGlobal().numRuns);
    fc.assert(property, { numRuns, endOnFailure: true });
  });

  test('for many ranks of a lane that is split where it lies', () => {
    const random = randomOf(1);
    for (const pattern of PATTERNS) {
      const n = 2 ** 19 + 999;
      const x = new Float64Array(n).map((_, i) => pattern(random(), i, n));
      const sorted = x.toSorted();
      const ps = Array.from({ length: 65 }, (_, i) => ((i * 7) % 65) / 64);
      expect(nd.quantiles(x, ps, { method: 'lower' }).toArray()).toEqual(
        ps.map((p) => sorted[Math.floor(p * (n - 1))]),
      );
    }
  });
});

test('every method gives the bits of its plain twin', () => {
  const methods =
    `linear lower higher midpoint nearest inverted_cdf averaged_inverted_cdf hazen weibull
    closest_observation interpolated_inverted_cdf median_unbiased normal_unbiased`.split(/\s+/);
  const shapes = fc.constantFrom([35, 7], [35, 10], [5, 101]);
  const ps = fc.array(
    fc.nat(1000).map((k) => k / 1000),
    { minLength: 1 },
  );
  const floats = fc.float64Array({ minLength: 505, maxLength: 505, noNaN: true });
  const integers = fc.bigInt64Array({ minLength: 505, maxLength: 505 });
  const holds = (values, [lanes, n], list, method) => {
    const x = nd.asarray(values.subarray(0, lanes * n)).reshape([lanes, n]);
    const options = { dim: 1, method, dtype: x.dtype };
    const [fast, plain] = [true, false].map((simd) => {
      nd.configure({ simd });
      return [nd.quantiles(x, list, options), nd.midsummary(x, list[0] / 2, options)];
    });
    nd.configure({ simd: true });
    for (const i of [0, 1]) expect(fast[i].toArray()).toEqual(plain[i].toArray());
  };
  fc.assert(
    fc.property(fc.oneof(floats, integers), shapes, ps, fc.constantFrom(...methods), holds),
  );
});

test('a long plain array is still checked element by element', () => {
  const items = Array.from({ length: 600 }, (_, i) => i);
  expect(nd.median(items.with(599, null), { skipNaN: true }).get()).toBe(299);
  expect(nd.countDistinct([...items, null, NaN, '1']).get()).toBe(603);
  expect(() => nd.median(items.with(200, 'a'))).toThrow(TypeError);
});

test('a quantile that rounds to zero is +0', () => {
  for (const zero of [0, -0]) {
    const x = nd.array([-Number.MIN_VALUE, zero]).broadcastTo([600, 2]);
    onBothBackends(() => {
      for (const p of [0.5, 0.6]) {
        expect(nd.quantile(x, p, { dim: 1 }).get(0)).toBe(0);
        expect(nd.movingQuantile(x, 2, p, { dim: 1 }).get(0, 0)).toBe(0);
      }
      expect(nd.midsummary(x, 0, { dim: 1 }).get(0)).toBe(0);
    });
  }
});

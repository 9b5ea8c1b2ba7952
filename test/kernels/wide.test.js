// 64-bit integers over their whole range, against bigint arithmetic.
import { Int64, makeVector, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { afterEach, expect, test } from 'vitest';
import {
  build,
  cases,
  mediumShapes,
  onBothBackends,
  optionCases,
  optionsFor,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { flatten, lanesOf } from '../support/oracle.js';

afterEach(() => nd.configure({ simd: true }));

const EDGES = [0n, 1n, -1n, 2n ** 63n, 2n ** 63n - 1n, 2n ** 32n, 2n ** 32n - 1n, 2n ** 31n];
const wordOf = (random) =>
  BigInt(Math.floor(random() * 2 ** 16) * 2 ** 16 + Math.floor(random() * 2 ** 16));
const SAMPLES = {
  any: (random) => (wordOf(random) << 32n) + wordOf(random),
  edges: (random) => EDGES[Math.floor(random() * EDGES.length)],
  times: (random) => 1700000000000000000n + (wordOf(random) % 50n),
  small: (random) => wordOf(random) % 1000n,
  signed: (random) => (wordOf(random) << 8n) - 2n ** 39n,
  lowest: () => 2n ** 63n,
  zeros: () => 0n,
  ones: () => -1n,
};

/** Storing wraps each sample round into the dtype. */
function buildWide(given, sample) {
  const x = build({ ...given, flavour: 'few' });
  const random = randomOf(given.seed);
  for (let i = 0; i < x.data.length; i++) x.data[i] = SAMPLES[sample](random);
  return x;
}

const total = (values) => values.reduce((a, b) => a + b, 0n);
const bestOf = (values, sign) => values.reduce((a, b) => (sign * b > sign * a ? b : a), values[0]);
const positionOf = ({ values, positions }, value) => positions[values.indexOf(value)] ?? -1;

const ORACLES = {
  sum: ({ values }) => total(values),
  mean: ({ values }) => Number(total(values)) / values.length,
  variance({ values, values: { length: n } }) {
    const scatter = BigInt(n) * total(values.map((value) => value * value)) - total(values) ** 2n;
    return n > 1 ? Number(scatter) / n / (n - 1) : NaN;
  },
  min: ({ values }) => bestOf(values, -1n) ?? NaN,
  max: ({ values }) => bestOf(values, 1n) ?? NaN,
  argmin: (lane) => positionOf(lane, bestOf(lane.values, -1n)),
  argmax: (lane) => positionOf(lane, bestOf(lane.values, 1n)),
};

function check(x, options) {
  const lanes = lanesOf(x, options);
  const fits = (value) =>
    typeof value === 'bigint' &&
    value === BigInt[x.dtype === 'int64' ? 'asIntN' : 'asUintN'](64, value);
  for (const [name, oracle] of Object.entries(ORACLES)) {
    const expected = lanes.map(oracle);
    const run = (dtype) => flatten(nd[name](x, { ...options, dtype }));
    expect(run('generic')).toEqual(expected);
    if (options.dims.length > 0 && lanes.length < 50) {
      const state = nd.partial(nd[name], x, { ...options, dtype: 'generic' });
      expect(flatten(nd.finish(nd[name], state))).toEqual(expected);
    }
    if (!['sum', 'min', 'max'].includes(name)) continue;
    expect(run('float64')).toEqual(expected.map(Number));
    if (expected.every(fits)) expect(run()).toEqual(expected);
    else expect(run).toThrow(RangeError);
  }
}

const wideCases = [
  cases({ shapes: fc.oneof(smallShapes, mediumShapes, mediumShapes), dtypes: ['int64', 'uint64'] }),
  fc.constantFrom('any', 'edges', ...Object.keys(SAMPLES)),
  optionCases,
];

test('sums, means, variances and extremes are exact', () => {
  const property = fc.property(...wideCases, (given, sample, how) => {
    const x = buildWide(given, sample);
    check(x, optionsFor(x, how, given.seed));
  });
  fc.assert(property, { numRuns: 200, seed: 1 });
});

test.each([
  ['int64', [70001], 'any'],
  ['uint64', [40000], 'ones'],
  ['int64', [530, 37], 'edges'],
  ['uint64', [9000, 3], 'any'],
])('and over many blocks of %s in %j', (dtype, shape, sample) => {
  const x = buildWide({ dtype, shape, layout: 'packed', seed: 1 }, sample);
  check(x, { dims: [0] });
});

test('searches compare all 64 bits', () => {
  const property = fc.property(...wideCases, (given, sample, how) => {
    const x = buildWide(given, sample);
    fc.pre(x.ndims > 0 && x.length > 0);
    const options = optionsFor(x, how, given.seed);
    const lanes = lanesOf(x, options);
    const from = given.seed % (lanes[0].length + 1);
    const some = x.data[given.seed % x.data.length];
    for (const value of [some, some ^ (1n << 40n), some + 2n ** 64n, some - 2n ** 64n]) {
      const hits = lanes.map(({ values, positions }) =>
        positions.filter((_, i) => values[i] === value),
      );
      expect(flatten(nd.indexOf(x, value, from, options))).toEqual(
        hits.map((own) => own.find((at) => at >= from) ?? -1),
      );
      expect(flatten(nd.lastIndexOf(x, value, from, options))).toEqual(
        hits.map((own) => own.findLast((at) => at <= from) ?? -1),
      );
    }
  });
  fc.assert(property, { numRuns: 200, seed: 2 });
});

test('each lane of a search may have its own value', () => {
  const x = nd
    .array(BigInt64Array.from({ length: 900 }, (_, i) => (BigInt(i) << 40n) - 5n))
    .reshape([30, 30]);
  const diagonal = nd.array(Array.from({ length: 30 }, (_, i) => x.get(i, i)));
  onBothBackends(() => {
    for (const dim of [0, 1])
      expect(nd.indexOf(x, diagonal, { dim }).toArray()).toEqual([...Array(30).keys()]);
  });
});

test('narrower integers sum exactly into 64 bits', () => {
  const n = 2 ** 22 + 1;
  onBothBackends(() => {
    for (const x of [Int32Array.of(1 - 2 ** 31), Uint32Array.of(2 ** 32 - 1)])
      expect(nd.sum(nd.asarray(x).broadcastTo([n]), { dtype: 'int64' }).get()).toBe(
        BigInt(x[0]) * BigInt(n),
      );
  });
});

test('Arrow vectors in chunks and with nulls stay exact', () => {
  const values = Array.from({ length: 300 }, (_, i) => (BigInt(i - 150) << 55n) + BigInt(i));
  const chunked = makeVector(BigInt64Array.from(values)).concat(makeVector(BigInt64Array.of(7n)));
  const gappy = vectorFromArray([...values, null, 7n], new Int64());
  onBothBackends((simd) => {
    for (const x of [chunked, gappy]) {
      expect(nd.sum(x, { skipNaN: true, dtype: 'int64' }).get()).toBe(total(values) + 7n);
      expect(nd.max(x, { skipNaN: true, dtype: 'int64' }).get()).toBe(values.at(-1));
      expect(nd.max.explain(x, { skipNaN: true }).backend).toBe(simd ? 'simd' : 'js');
    }
  });
});

test('explain says what runs', () => {
  const x = nd.zeros([100, 100], { dtype: 'int64' });
  for (const op of Object.keys(ORACLES).map((name) => nd[name])) {
    expect(op.explain(x, { dim: 0 })).toMatchObject({
      backend: 'simd',
      walk: 'across',
      staging: nd.environment().engine === 'native' ? 'none' : 'copy',
    });
    expect(op.explain(x, { where: nd.ones([100], { dtype: 'bool' }) })).toMatchObject({
      backend: 'simd',
      staging: 'convert',
    });
    expect(op.explain(x.slice(0)).backend).toBe('js');
  }
  expect(nd.indexOf.explain(x, 1n).backend).toBe('simd');
  expect(nd.prod.explain(x).backend).toBe('simd');
});

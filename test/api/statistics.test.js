import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { afterEach, describe, expect, test } from 'vitest';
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
import { expectClose, flatten, lanesOf, sumOf } from '../support/oracle.js';
import { dotOf, standardMomentOf } from '../support/statistics.js';

afterEach(() => nd.configure({ simd: true }));

const randoms = (length, seed) => Float64Array.from({ length }, randomOf(seed));
const near = (value, relative) => [value, relative * Math.abs(value)];
const largestOf = (values, least) => values.reduce((a, b) => Math.max(a, b), least);

function logSumExpOf(values) {
  const largest = largestOf(values, -Infinity);
  if (!Number.isFinite(largest)) return [largest];
  const terms = values.map((value) => Math.exp(value - largest)).sort((a, b) => a - b);
  return [largest + Math.log(terms.reduce((a, b) => a + b)), 1e-13 + 4e-16 * Math.abs(largest)];
}

/** A reduction, its options, and what a lane gives: the value and the error allowed. */
const ORACLES = [
  ['first', {}, (values) => [values[0] ?? NaN]],
  ['last', {}, (values) => [values.at(-1) ?? NaN]],
  ['countNonzero', {}, (values) => [values.filter(Boolean).length]],
  ['norm', {}, (values) => near(Math.sqrt(dotOf(values, values)[0]), 1e-14)],
  ['norm', { ord: 1 }, (values) => near(sumOf(values.map(Math.abs)), 1e-14)],
  ['norm', { ord: Infinity }, (values) => [largestOf(values.map(Math.abs), 0)]],
  ['logSumExp', {}, logSumExpOf],
  ['skewness', {}, (values) => [standardMomentOf(values, 3), 1e-13 * Math.sqrt(values.length)]],
  ['kurtosis', {}, (values) => [standardMomentOf(values, 4) - 3, 1e-13 * values.length]],
];

test.each(ORACLES)('%s %o agrees with its oracle', (name, own, oracle) => {
  const shapes = fc.oneof(smallShapes, mediumShapes, mediumShapes);
  const property = fc.property(cases({ shapes }), optionCases, (given, how) => {
    const x = build(given);
    const options = { ...optionsFor(x, how, given.seed), ...own, dtype: 'float64' };
    const results = flatten(nd[name](x, options));
    for (const [i, { values }] of lanesOf(x, options).entries())
      expectClose(results[i], ...oracle(values.map(Number)));
  });
  fc.assert(property, { numRuns: 80, seed: 3 });
});

const recorded = JSON.parse(readFileSync(new URL('../fixtures/statistics.json', import.meta.url)));

test.each(['numpy', 'scipy', 'pandas'])('the values recorded from %s', (library) => {
  const inputOf = (name) =>
    nd.array(recorded.inputs[name], { dtype: 'float64', shape: recorded.shape });
  onBothBackends(() => {
    for (const [name, inputs, { weights, ord, ...own }, expected] of recorded.libraries[library]
      .cases) {
      const options = {
        ...own,
        dim: 0,
        weights: weights && inputOf(weights),
        ord: ord && Number(ord),
      };
      const results = nd[name](...inputs.map(inputOf), options).toArray();
      for (const [i, value] of expected.entries())
        expectClose(results[i], ...near(value ?? NaN, 1e-12));
    }
  });
});

describe('every new kind of state', () => {
  const shape = [700, 60];
  const gappy = (seed) =>
    nd.array(randoms(42000, seed).map((v, i) => (v < 0.2 ? NaN : v + i / 9000))).reshape(shape);
  const [x, y] = [gappy(1), gappy(2)];
  const weights = nd.array(randoms(42000, 3)).reshape(shape);
  const CALLS = [
    ...ORACLES.map(([name, own]) => [name, own, [x]]),
    ...['dot', 'covariance', 'correlation'].map((name) => [name, {}, [x, y]]),
    ...['sum', 'mean', 'variance', 'stdev'].map((name) => [name, { weights }, [x]]),
  ].map(([name, own, inputs]) => ({ name, own, inputs }));
  const expectAlike = (actual, expected) => {
    const values = flatten(actual);
    for (const [i, value] of flatten(expected).entries())
      expectClose(values[i], value, 1e-13 * (1 + Math.abs(value)));
  };

  test.each(CALLS)(
    '$name runs on SIMD, as JavaScript does, and merges through JSON',
    ({ name, own, inputs }) => {
      const op = nd[name];
      for (const dims of [[0], [1], [0, 1]]) {
        const options = { ...own, dims, skipNaN: true };
        expect(op.explain(...inputs, options).backend).toBe('simd');
        const whole = op(...inputs, options);
        const states = [
          [0, 0],
          [0, 17],
          [17, null],
        ].map((range) => {
          const cut = (array) => (dims[0] === 0 ? array.slice(range) : array.slice(null, range));
          const state = nd.partial(op, ...inputs.map(cut), {
            ...options,
            weights: own.weights && cut(weights),
          });
          return JSON.parse(JSON.stringify(state));
        });
        expectAlike(
          nd.finish(
            op,
            states.reduce((a, b) => nd.merge(a, b)),
          ),
          whole,
        );
        nd.configure({ simd: false });
        expectAlike(op(...inputs, options), whole);
        nd.configure({ simd: true });
      }
    },
  );

  test.each(CALLS)('$name works within a formula', ({ name, own, inputs }) => {
    const doubled = nd.defineReduction({
      name: 'doubled',
      output: 'float',
      inputs: inputs.length + (own.weights ? 1 : 0),
      formula: (a, b) =>
        nd.multiply(
          nd[name](...[a, b].slice(0, inputs.length), { ...own, weights: own.weights && b }),
          2,
        ),
    });
    const options = { dim: 0, skipNaN: true };
    const result = doubled(...inputs, ...(own.weights ? [weights] : []), options);
    expectAlike(result, nd.multiply(nd[name](...inputs, { ...own, ...options }), 2));
  });
});

test('skewness and kurtosis keep their digits on an offset of 1e9, and are NaN for equal values', () => {
  const x = nd.array(
    randoms(90000, 1).map((value, i) => Math.round(value ** 3 * 1024 + i / 99) / 1024),
  );
  onBothBackends(() => {
    for (const op of [nd.skewness, nd.kurtosis]) {
      for (const dims of [[0], [1], [0, 1]]) {
        const [plain, moved] = [x, nd.add(x, 1e9)].map((a) =>
          flatten(op(a.reshape([900, 100]), { dims })),
        );
        for (const [i, value] of plain.entries()) expectClose(moved[i], value, 1e-13);
      }
      expect(op(nd.full([70000], 0.1)).get()).toBeNaN();
    }
  });
});

test('a norm overflows or underflows only where the result does', () => {
  onBothBackends(() => {
    for (const size of [5e-324, 1e-300, 1e-160, 1e-137, 1e134, 1e160, 1e305]) {
      for (const [shape, dim] of [
        [[4, 1], 0],
        [[40000, 1], 0],
        [[400, 20], 0],
        [[3, 400], 1],
      ])
        for (const value of flatten(nd.norm(nd.full(shape, -size), { dim })))
          expectClose(value, ...near(size * Math.sqrt(shape[dim]), 1e-14));
    }
    const mixed = new Float64Array(1e5).fill(1e-200).fill(1e200, 99996);
    expectClose(nd.norm(mixed).get(), ...near(2e200, 1e-15));
    expect(nd.norm(mixed.fill(NaN, 0, 1)).get()).toBeNaN();
  });
  expect(() => nd.norm([1], { ord: 3 })).toThrow(RangeError);
  expect(() => nd.norm([1], { ord: '2' })).toThrow(TypeError);
});

test('logSumExp neither overflows nor loses a small rest', () => {
  onBothBackends(() => {
    for (const n of [2, 301]) {
      const lane = (head, rest) => new Float64Array(n).fill(rest).fill(head, 0, 1);
      expect(nd.logSumExp(lane(1e308, 1e308)).get()).toBe(1e308);
      expect(nd.logSumExp(lane(0, -Infinity)).get()).toBe(0);
      expect(nd.logSumExp(lane(-Infinity, -Infinity)).get()).toBe(-Infinity);
      expect(nd.logSumExp(lane(NaN, Infinity)).get()).toBeNaN();
      expectClose(nd.logSumExp(lane(0, -50)).get(), ...near((n - 1) * Math.exp(-50), 1e-13));
    }
  });
});

test('a float32 logSumExp is within 3e-7, beside its rounding', () => {
  const given = cases({ shapes: mediumShapes, dtypes: ['float32'] });
  const property = fc.property(given, optionCases, (a, how) => {
    const x = build(a);
    const options = optionsFor(x, how, a.seed);
    const results = flatten(nd.logSumExp(x, options));
    for (const [i, { values }] of lanesOf(x, options).entries()) {
      const [value] = logSumExpOf(values);
      expectClose(results[i], value, 3e-7 + 6e-8 * Math.abs(value));
    }
  });
  fc.assert(property, { numRuns: 80, seed: 4 });
});

test('first and last give elements of any kind, whole', () => {
  const big = BigInt64Array.of(2n ** 62n + 1n, 2n ** 62n + 3n);
  expect([nd.first(big).get(), nd.last(big).get()]).toEqual([...big]);
  const pieces = [[null], ['a', 'b'], [null]].map((piece) =>
    nd.partial(nd.last, piece, { skipNaN: true }),
  );
  expect(
    nd
      .finish(
        nd.last,
        pieces.reduce((a, b) => nd.merge(a, b)),
      )
      .get(),
  ).toBe('b');
  expect(nd.countNonzero(['', 'a', null, {}]).get()).toBe(2);
  expect(() => nd.first(new Int8Array(0))).toThrow(RangeError);
});

describe('minCount', () => {
  const x = [
    [1, NaN, 3],
    [NaN, NaN, 6],
  ];
  const NAMES = 'sum prod mean min max median first last norm logSumExp'.split(' ');

  test.each(NAMES)('%s is NaN for a lane with too few elements', (name) => {
    const options = { dim: 1, skipNaN: true };
    const [full] = nd[name](x, options).toArray();
    expect(nd[name](x, { ...options, minCount: 2 }).toArray()).toEqual([full, NaN]);
  });

  test('it counts pairs and elements, and not weights', () => {
    expect(nd.dot([1, NaN, 3], [1, 1, NaN], { skipNaN: true, minCount: 2 }).get()).toBeNaN();
    expect(nd.sum([1, 2, 3], { weights: [9, 0, 0], minCount: 2 }).get()).toBeNaN();
    expect(nd.sum([1, 2, 3], { weights: [0.5, 0.5, 0], minCount: 2 }).get()).toBe(1.5);
    expect(nd.first(['a', null], { skipNaN: true, minCount: 2 }).get()).toBeNaN();
    expect(nd.argmax([1, 2], { minCount: 3 }).get()).toBe(-1);
  });

  test('it holds on large masked input, and over pieces', () => {
    const where = nd.less(nd.arange(300).reshape([300, 1]), nd.arange(40));
    const sums = nd.sum(nd.ones([300, 40]), { dim: 0, where, minCount: 20 }).toArray();
    expect(sums).toEqual(sums.map((_, i) => (i < 20 ? NaN : i)));
    const piece = nd.partial(nd.sum, [4, NaN], { skipNaN: true, minCount: 2 });
    expect(nd.finish(nd.sum, piece).get()).toBeNaN();
    expect(nd.finish(nd.sum, nd.merge(piece, piece)).get()).toBe(8);
  });

  test('bad values are refused, as is a NaN for an integer result', () => {
    for (const minCount of [-1, 1.5]) expect(() => nd.sum(x, { minCount })).toThrow(RangeError);
    expect(() => nd.sum(x, { minCount: '2' })).toThrow(TypeError);
    expect(() => nd.max(Int8Array.of(1), { minCount: 2 })).toThrow(RangeError);
  });
});

test('a product on SIMD overflows or underflows only where the whole does', () => {
  const random = randomOf(5);
  const exponents = Array.from({ length: 450 }, (_, i) =>
    Math.round(random() * (i % 50 < 3 ? 1023 : 20)),
  );
  const values = [
    ...exponents.map((e) => -(2 ** e)),
    3,
    2 ** -1074,
    2 ** 537,
    2 ** 537,
    ...exponents.map((e) => 2 ** -e),
    5,
  ];
  const rows = nd.array(Array(15).fill(values));
  expect(nd.prod.explain(rows, { dim: 1 }).backend).toBe('simd');
  onBothBackends(() => {
    expect(nd.prod(rows, { dim: 1 }).toArray()).toEqual(Array(15).fill(15));
    expect(
      nd.prod(nd.array(values.map((value) => Array(15).fill(value))), { dim: 0 }).toArray(),
    ).toEqual(Array(15).fill(15));
    expect(nd.prod([...values, 0]).get()).toBe(0);
    expect(nd.prod([0, ...values, Infinity]).get()).toBeNaN();
  });
});

test.each(['first', 'last', 'countNonzero', 'norm', 'logSumExp', 'skewness', 'dot', 'correlation'])(
  '%s gives in windows, groups and chunks what it gives for each lane',
  async (name) => {
    const op = nd[name];
    const shape = [60, 20];
    const [x, y] = [1, 2].map((seed) =>
      nd.array(
        randoms(1200, seed).map((v) => (v < 0.1 ? NaN : v)),
        { shape },
      ),
    );
    const others = ['dot', 'correlation'].includes(name) ? [y] : [];
    const options = { dim: 0, skipNaN: true };
    const expectRows = (actual, rows) => {
      const expected = op(...[x, ...others].map((input) => input.slice(rows)), options);
      for (const [i, value] of flatten(expected).entries())
        expectClose(actual.get(i), value, 1e-13);
    };
    expectRows(nd.moving(op, x, 30, ...others, options).slice(7), [7, 37]);
    const labels = Int32Array.from({ length: 60 }, (_, i) => i % 3);
    expectRows(nd.groupBy(op, x, labels, ...others, options).values.slice(1), [1, null, 3]);
    expectRows(
      await nd.reduceChunks(op, [x.slice([0, 9]), x.slice([9, null])], ...others, options),
      null,
    );
  },
);

import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import {
  build,
  cases,
  mediumShapes,
  onBothBackends,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { APPROXIMATE, EXACT, FUNCTIONS, TRUTHS } from '../support/expressions.js';
import { flatten } from '../support/oracle.js';

/** Special values, denormals, the edges of overflow, and every size of number between. */
function samplesOf(Floats, seed) {
  const random = randomOf(seed);
  const [least, most] = Floats === Float32Array ? [-149, 128] : [-1074, 1024];
  const near = (center, width) =>
    Array.from({ length: 1000 }, () => center + width * (random() - 0.5));
  const magnitudes = [
    ...[
      0,
      NaN,
      Infinity,
      0.5,
      1,
      1.5,
      2,
      2.5,
      2 ** 23 - 0.5,
      2 ** 52 - 0.5,
      2 ** least,
      2 ** (most - 1e-7),
      Number.MAX_VALUE,
    ],
    ...Array.from({ length: 3000 }, () => 2 ** (least + (most - least) * random())),
    ...[near(0, 20), near(1, 1e-3), near(1, 1), near(Math.SQRT1_2, 1e-6), near(0, 2 * most)].flat(),
    ...[
      near(most * Math.LN2, 0.01),
      near(least * Math.LN2, 3),
      near(least * Math.LN2 + 15, 50),
    ].flat(),
  ];
  const values = magnitudes.flatMap((value) => [value, -value]);
  return Floats.from(
    values,
    (_, i) => values[(i * (seed > 0 ? 7 : 1) + (i % 26 < 13 ? 0 : 2 * seed)) % values.length],
  );
}

function unitsApart(actual, expected, single) {
  if (Object.is(actual, single ? Math.fround(expected) : expected)) return 0;
  if (expected === 0) return Infinity;
  const exponent = Math.max(Math.floor(Math.log2(Math.abs(expected))), single ? -126 : -1022);
  return Math.abs(actual - expected) / 2 ** (exponent - (single ? 23 : 52));
}

describe.each([Float64Array, Float32Array])('$name', (Floats) => {
  const single = Floats === Float32Array;
  const operands = [0, 1, 2].map((seed) => samplesOf(Floats, seed));

  test.each(Object.keys(FUNCTIONS))(
    '%s is that of Math, with the same bits on every path',
    (name) => {
      const own = operands.slice(0, FUNCTIONS[name].length);
      const expected = Array.from(own[0], (_, i) =>
        Number(FUNCTIONS[name](...own.map((x) => x[i]))),
      );
      const first = nd[name](...own).data;
      const allowed = name in APPROXIMATE ? 2 : 0;
      const wrong = expected.findIndex(
        (value, i) => !(unitsApart(first[i], value, single) <= allowed),
      );
      expect(own.map((x) => x[wrong])).toEqual(own.map(() => undefined));
      onBothBackends(() => {
        for (const length of [100, 1025, first.length]) {
          const { data } = nd[name](...own.map((x) => x.subarray(0, length)));
          expect(data.findIndex((value, i) => !Object.is(value, first[i]))).toBe(-1);
        }
      });
    },
  );
});

test('each function broadcasts any arrays, and has the dtype of its rule', () => {
  const names = fc.constantFrom(...Object.keys({ ...EXACT, ...TRUTHS }));
  const arrays = cases({ shapes: fc.oneof(smallShapes, mediumShapes) });
  fc.assert(
    fc.property(
      names,
      arrays,
      fc.array(arrays, { minLength: 2, maxLength: 2 }),
      fc.boolean(),
      (name, arrayCase, more, simd) => {
        const { shape } = arrayCase;
        const others = more.map((own) => ({
          ...own,
          shape: shape.map((size, dim) => ((own.seed >> dim) % 4 ? size : 1)),
        }));
        const operands = [arrayCase, ...others].slice(0, FUNCTIONS[name].length).map(build);
        const columns = operands.map((x) => flatten(x.broadcastTo(shape)).map(Number));
        const isSingle = operands
          .slice(+(name === 'where'))
          .every(({ dtype }) => dtype === 'float32');
        const dtype = name in TRUTHS ? 'bool' : isSingle ? 'float32' : 'float64';
        const expected = columns[0].map((_, i) =>
          FUNCTIONS[name](...columns.map((column) => column[i])),
        );
        nd.configure({ simd });
        const result = nd[name](...operands);
        expect(result.dtype).toBe(dtype);
        expect(flatten(result)).toEqual(dtype === 'float32' ? expected.map(Math.fround) : expected);
      },
    ),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  );
});

describe.each([2, 2000])('among %i elements', (n) => {
  test('comparisons of 64-bit integers are exact', () => {
    const big = 2n ** 60n;
    const x = BigInt64Array.from({ length: n }, (_, i) => big + BigInt(i));
    const trues = (mask) => nd.sum(mask).get();
    expect(
      [
        nd.equal(x, big),
        nd.greater(x, big),
        nd.lessEqual(x, 2 ** 60),
        nd.notEqual(x, x.toReversed()),
      ].map(trues),
    ).toEqual([1, n - 1, 1, n]);
    expect(trues(nd.less(BigUint64Array.from(x), big + 1n))).toBe(1);
    expect(trues(nd.less(new Float64Array(n).fill(2 ** 60), big + 1n))).toBe(n);
    expect(nd.maximum(x, big + 1n, { dtype: 'int64' }).get(0)).toBe(big + 1n);
    expect(nd.where(nd.equal(x, big), 0, x, { dtype: 'int64' }).get(1)).toBe(big + 1n);
  });

  test('a bare number is rounded to float32 for a comparison, but not for arithmetic', () => {
    const x = new Float32Array(n).fill(0.1);
    expect(
      [nd.equal(x, 0.1), nd.equal(x, nd.array([0.1])), nd.greater(x, 0.1)].map((mask) =>
        mask.get(1),
      ),
    ).toEqual([true, false, false]);
    expect(nd.equal(new Float32Array(n), 1e-60).get(1)).toBe(false);
    expect(nd.less(1e60, new Float32Array(n).fill(Infinity)).get(1)).toBe(true);
    expect(nd.subtract(x, 0.1).get(1)).toBe(Math.fround(x[0] - 0.1));
    expect(nd.multiply(x, x, { dtype: 'float64' }).get(1)).toBe(x[0] * x[0]);
  });
});

test('equal takes strings, and a missing value equals nothing', () => {
  const labels = ['a', 'b', null, 1, '1'];
  expect(nd.equal(labels, 'a').toArray()).toEqual([true, false, false, false, false]);
  expect(nd.notEqual(labels, labels).toArray()).toEqual([false, false, true, false, false]);
  expect(nd.equal(labels, 1, { dtype: 'generic' }).toArray()).toEqual([
    false,
    false,
    false,
    true,
    false,
  ]);
  expect(nd.sum([1, 2, 4, 8, 16], { where: nd.equal(nd.lazy(labels), 'b') }).get()).toBe(2);
  expect(() => nd.less(labels, 1)).toThrow(/element at index \[0\]/);
});

test('sums, differences and comparisons of any 64-bit integers are exact until they are stored', () => {
  const names = fc.constantFrom('add', 'subtract', 'equal', 'notEqual', 'less', 'greaterEqual');
  const near = (center, kind) => fc.bigInt(-3n, 3n).map((step) => kind(64, center + step));
  fc.assert(
    fc.property(
      names,
      fc.bigInt(-(2n ** 63n), 2n ** 64n),
      fc.boolean(),
      fc.nat(3),
      fc.nat(),
      (name, center, signed, form, seed) => {
        const sample = (kind) => fc.sample(near(center, kind), { numRuns: 130, seed: seed++ });
        const a = signed
          ? BigInt64Array.from(sample(BigInt.asIntN))
          : BigUint64Array.from(sample(BigInt.asUintN));
        const b = [
          BigInt64Array.from(sample(BigInt.asIntN)),
          center,
          Number(center),
          Int32Array.from(a, (x) => Number(x % 1000n)),
        ][form];
        const expected = Array.from(a, (x, i) => FUNCTIONS[name](x, BigInt(b[i] ?? b)));
        onBothBackends(() =>
          expect(nd[name](a, b).toArray()).toEqual(
            name in TRUTHS ? expected : expected.map(Number),
          ),
        );
      },
    ),
  );
  const times = new BigInt64Array(500);
  for (const bound of [5n, 0.5])
    expect(nd.sum.explain(nd.greater(nd.lazy(times), bound)).backend).toBe('simd');
});

import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { alone } from '../support/alone.js';
import {
  build,
  cases,
  mediumShapes,
  onBothBackends,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { flatten } from '../support/oracle.js';

const { groups } = nd;

/** The number of each position's group, or NaN. */
const codesOf = (made) => [...made.spread(nd.arange(made.keys.length)).toTypedArray()];

/** Checks groups against a `Map`. `identities` tell the labels apart. */
function expectGroups(made, labels, identities = labels) {
  const codes = new Map();
  const [keys, sizes] = [[], []];
  const expected = identities.map((identity, i) => {
    if (!codes.has(identity)) codes.set(identity, keys.push(labels[i]) - 1);
    const code = codes.get(identity);
    sizes[code] = (sizes[code] ?? 0) + 1;
    return code;
  });
  expect(made.keys).toEqual(keys);
  expect([made.sizes.join(), codesOf(made).join()]).toEqual([sizes.join(), expected.join()]);
}

describe('labels', () => {
  test('of any dtype and layout, stored or lazy, are the same as in a Map', () => {
    const shapes = fc.oneof(smallShapes, mediumShapes, fc.constantFrom([4096], [4097], [9000]));
    fc.assert(
      fc.property(cases({ shapes }), fc.boolean(), fc.boolean(), (arrayCase, isLazy, simd) => {
        const labels = build(arrayCase);
        nd.configure({ simd });
        expectGroups(groups(isLazy ? nd.lazy(labels) : labels), flatten(labels));
      }),
    );
  });

  test('a large integer keeps its group as the table grows', () => {
    const early = [1_100_000, 1_190_000, 1_199_999, -5, 2_000_000];
    const labels = Int32Array.from({ length: 1_200_000 }, (_, i) => i % 140_000);
    labels.set(early);
    labels.set([1_150_000, ...early], 1_000_000);
    onBothBackends(() => expectGroups(groups(labels), [...labels]));
  });

  test.each([
    ['small and large integers', Int32Array, (k) => (k % 2 ? k : -k * 7919)],
    ['integers either side of the table', Uint32Array, (k) => 3 * k + (k % 5 ? 0 : 2 ** 31)],
    ['multiples of 2^32', Float64Array, (k) => k * 2 ** 32],
    [
      'floats whose bits are small integers',
      Float64Array,
      (k) => (k >> 1) * (k % 2 ? Number.MIN_VALUE : 1),
    ],
    ['the edges of 32 bits', Float64Array, (k) => (k % 2 ? 1 : -1) * (2 ** 31 + (k >> 1) - 3)],
    ['bigints with the same low bits', BigInt64Array, (k) => BigInt(k - 99) << 40n],
    ['bigints beyond 64 bits', Array, (k) => BigInt(k - 99) << 64n],
  ])('%s', (_name, Kind, labelOf) => {
    const random = randomOf(1);
    const labels = Kind.from({ length: 10_000 }, () => labelOf(Math.floor(random() * 4000)));
    onBothBackends(() => expectGroups(groups(labels), [...labels]));
  });

  test('both zeros are one label, and so is every NaN', () => {
    const labels = new Float64Array(1000).fill(-0).fill(0, 2).fill(NaN, 600);
    new BigInt64Array(labels.buffer).set([-1n, 0x7ff4000000000001n], 700);
    onBothBackends(() => expectGroups(groups(labels), [...labels]));
  });

  test('more labels than the working memory holds', () => {
    const labels = new Int32Array(700_000).map((_, i) => -(i % 350_000));
    const { keys, values } = nd.groupBy(nd.sum, labels, labels);
    expect(keys.length).toBe(350_000);
    expect(keys.every((key, i) => key === -i && values.data[i] === -2 * i)).toBe(true);
  });

  test('several make keys that are objects', () => {
    fc.assert(
      fc.property(fc.constantFrom(0, 7, 600, 5000), fc.nat(), fc.boolean(), (n, seed, simd) => {
        const random = randomOf(seed);
        const column = (high) => Array.from({ length: n }, () => Math.floor(random() * high));
        const [a, b, c] = [
          Int8Array.from(column(5)),
          column(4).map(String),
          Float32Array.from(column(9)),
        ];
        const keys = b.map((_, i) => ({ a: a[i], b: b[i], c: c[i] }));
        nd.configure({ simd });
        expectGroups(
          groups({ a, b, c }),
          keys,
          keys.map((key) => JSON.stringify(key)),
        );
      }),
      { numRuns: 20 },
    );
  });

  test('two with more pairs than 32 bits can number', () => {
    const a = new Int32Array(100_000).map((_, i) => i % 50_000);
    const { keys, sizes } = groups({ a, b: a.map((value, i) => value + +(i === 99_999)) });
    expect([keys.length, sizes[0], keys.at(-2), keys.at(-1)]).toEqual([
      50_001,
      2,
      { a: 49_999, b: 49_999 },
      { a: 49_999, b: 50_000 },
    ]);
  });

  test('several may have any names', () => {
    const labels = { data: [1, 2], length: [4, 4], ['__proto__']: [5, 5] };
    expect(Object.entries(groups(labels).keys[1])).toEqual([
      ['data', 2],
      ['length', 4],
      ['__proto__', 5],
    ]);
  });

  test('are read once', () => {
    const labels = ['a', 'b'];
    const made = groups(labels);
    labels[1] = 'a';
    nd.groupBy(nd.sum, [1, 2], made).keys.reverse();
    expect(nd.groupBy(nd.sum, [1, 2], made).keys).toEqual(['a', 'b']);
  });
});

describe('Arrow labels', () => {
  const words = ['b', null, 'a', 'b', 'c', null, 'a'];
  const dictionary = () => new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16());

  test.each([
    ['a dictionary', () => arrow.vectorFromArray(words, dictionary())],
    ['a sliced dictionary', () => arrow.vectorFromArray(words, dictionary()).slice(3)],
    [
      'chunks with their own dictionaries',
      () =>
        arrow
          .vectorFromArray(words, dictionary())
          .concat(arrow.vectorFromArray(['d', 'a'], dictionary())),
    ],
    ['strings', () => arrow.vectorFromArray(words, new arrow.Utf8())],
    ['integers with nulls', () => arrow.vectorFromArray([3, null, 3, 0], new arrow.Int32())],
    [
      'floats with nulls and NaN',
      () => arrow.vectorFromArray([null, 1, NaN, null], new arrow.Float64()),
    ],
    [
      '64-bit integers',
      () => arrow.vectorFromArray([2n ** 60n, null, 2n ** 60n + 1n], new arrow.Int64()),
    ],
    [
      '64-bit chunks',
      () =>
        arrow.makeVector(BigInt64Array.of(1n, -2n)).concat(arrow.makeVector(BigInt64Array.of(-2n))),
    ],
    [
      'unsigned 64-bit chunks',
      () =>
        arrow
          .makeVector(BigUint64Array.of(1n, 2n ** 63n))
          .concat(arrow.makeVector(BigUint64Array.of(2n ** 63n))),
    ],
  ])('%s', (_name, make) => {
    const vector = make();
    expectGroups(groups(vector), [...vector]);
  });
});

describe('options', () => {
  test('sort puts keys in ascending order, and missing ones last', () => {
    expect(groups([10, null, 9, NaN, 2n, -1], { sort: true }).keys).toEqual([
      -1,
      2n,
      9,
      10,
      null,
      NaN,
    ]);
    const [early, late] = [new Date(1), new Date(2)];
    expect(groups(['b', late, 3, 'B', true, early], { sort: true }).keys).toEqual([
      true,
      3,
      early,
      late,
      'B',
      'b',
    ]);
    const made = groups({ y: [2, 1, 2, 1], m: ['b', null, 'a', 'z'] }, { sort: true });
    expect(made.keys.map(({ y, m }) => `${y} ${m}`)).toEqual(['1 z', '1 null', '2 a', '2 b']);
    expect(codesOf(made)).toEqual([3, 1, 2, 0]);
  });

  test('skipMissing leaves out a position where any label is missing', () => {
    const made = groups(
      { a: [1, NaN, 1, 2], b: ['x', 'x', undefined, 'y'] },
      { skipMissing: true },
    );
    expect([made.keys.length, codesOf(made)]).toEqual([2, [0, NaN, NaN, 1]]);
  });

  test('keys choose the groups and their order', () => {
    const made = groups(['a', 'b', 'c', 'a'], { keys: ['c', 'z', 'a'], sort: true });
    expect([made.keys, made.sizes, codesOf(made)]).toEqual([
      ['c', 'z', 'a'],
      [1, 0, 2],
      [2, NaN, 0, 2],
    ]);
    const pairs = groups(
      { a: [1, 1, 2], b: [5, 6, 5] },
      {
        keys: [
          { a: 2, b: 5 },
          { a: 2, b: 6 },
          { b: 5, a: 1 },
        ],
      },
    );
    expect(codesOf(pairs)).toEqual([2, NaN, 0]);
  });

  test('a key is cast as indexOf casts a value', () => {
    expect(groups(BigInt64Array.of(5n, 6n), { keys: [6, 6.5] }).sizes).toEqual([1, 0]);
    expect(groups(Float32Array.of(0.1, 0), { keys: [0.1, 1e-60] }).sizes).toEqual([1, 0]);
    expect(groups(Uint8Array.of(44, 1), { keys: [300, 1n] }).sizes).toEqual([0, 1]);
    expect(groups([new Date(5), 5], { keys: [new Date(5)] }).sizes).toEqual([1]);
    expect(groups(nd.greater([1, 5, 3], 2), { keys: [1, 0, 2] }).sizes).toEqual([2, 1, 0]);
    expect(groups(Float64Array.of(2 ** 60), { keys: [2n ** 60n] }).sizes).toEqual([1]);
  });

  test("Arrow's nulls change nothing in how keys are found", () => {
    const wide = arrow.vectorFromArray([1n, null, 2n, 1n], new arrow.Int64());
    expect(groups(wide, { keys: [1, 2n, null] }).sizes).toEqual([2, 1, 1]);
    const small = arrow.vectorFromArray([1, null], new arrow.Int32());
    const { keys, sizes } = groups(small, { keys: small });
    expect([keys, sizes]).toEqual([
      [1, null],
      [1, 1],
    ]);
  });

  test('keys and sizes cannot be put out of step with the groups', () => {
    const made = groups(['b', 'a', 'b']);
    expect(() => made.keys.sort()).toThrow(TypeError);
    expect(() => made.sizes.sort()).toThrow(TypeError);
    nd.groupBy(nd.sum, [1, 2, 3], made).keys.sort();
    expect(nd.groupBy(nd.sum, [1, 2, 3], made).keys).toEqual(['b', 'a']);
  });
});

test.each([
  [
    () => groups([1], { keys: [1, 2, 1] }),
    RangeError,
    /keys must all differ; got 1 at 0 and again at 2/,
  ],
  [() => groups({ a: [1] }, { keys: [{ a: 1 }, { a: 1 }] }), RangeError, /keys must all differ/],
  [
    () => groups({ a: [1] }, { keys: [1] }),
    TypeError,
    /each of keys must be an object with a label for 'a'/,
  ],
  [
    () => groups(arrow.vectorFromArray([new Date(0)]), { keys: [new Date(0)] }),
    TypeError,
    /each of keys must be a number, for labels of dtype/,
  ],
  [() => groups([1], { keys: 1 }), TypeError, /keys must be an array/],
  [
    () => groups({ a: [1], b: [1, 2] }),
    RangeError,
    /labels.b must be of shape \[1\], as labels.a is/,
  ],
  [() => groups({ a: 1 }), TypeError, /labels.a must be/],
  [() => groups({}), TypeError, /labels must be an array, or an object of one or more/],
  [() => groups(new Set([1])), TypeError, /labels must be/],
  [() => groups([1], { sorted: true }), TypeError, /unknown option 'sorted'/],
  [() => groups([1, 2]).spread([1]), RangeError, /values must be 2 long in dimension 0/],
  [() => groups([1]).spread([1], { dim: 1 }), RangeError, /^spread: dim/],
])('%s is refused', (call, Kind, message) => {
  expect(call).toThrow(Kind);
  expect(call).toThrow(message);
});

test('rows beyond 2^25 take memory for their codes alone', () => {
  const { sums, added } = alone(`
    const labels = nd.array([7, 9], { dtype: 'int8' }).reshape([2, 1]).broadcastTo([2, 2 ** 24 + 1]);
    const before = peak();
    const { values } = nd.groupBy(nd.sum, B(labels.shape), labels);
    return { sums: values.toArray(), added: peak() - before };`);
  expect(sums).toEqual([2 ** 24 + 1, 2 ** 24 + 1]);
  expect(added).toBeLessThan(180);
});

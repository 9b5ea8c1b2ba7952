import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { variance } from 'ndreduce/compute';
import { afterEach, describe, expect, test } from 'vitest';

const { vectorFromArray: vector } = arrow;
const skipNaN = true;
const listOf = (x) => nd.asarray(x).toArray();

afterEach(() => nd.configure({ simd: true }));

function decimals(digits, scale, bitWidth = 128) {
  const shifts = Array.from({ length: bitWidth / 32 }, (_, i) => 32n * BigInt(i));
  const words = digits.flatMap((value) =>
    shifts.map((by) => Number(BigInt.asUintN(32, value >> by))),
  );
  const type = new arrow.Decimal(scale, 38, bitWidth);
  return arrow.makeVector(
    arrow.makeData({ type, data: Uint32Array.from(words), length: digits.length }),
  );
}

const TYPES = {
  Float64: [() => new arrow.Float64(), (n) => n / 4],
  Float32: [() => new arrow.Float32(), (n) => n / 4],
  Float16: [() => new arrow.Float16(), (n) => n / 4],
  Int8: [() => new arrow.Int8(), (n) => n],
  Uint32: [() => new arrow.Uint32(), (n) => 4e9 + n],
  Int64: [() => new arrow.Int64(), BigInt],
  Bool: [() => new arrow.Bool(), (n) => n > 0],
  Timestamp: [() => new arrow.TimestampSecond(), (n) => n * 1000],
  Dictionary: [() => new arrow.Dictionary(new arrow.Int16(), new arrow.Int32()), (n) => n],
};

test.each(Object.keys(TYPES))(
  '%s is read as its own get reads it: chunked, sliced, with nulls',
  (name) => {
    const [typeOf, convert] = TYPES[name];
    const item = fc.integer({ min: -100, max: 100 }).map(convert);
    const chunk = fc.oneof(
      fc.array(item, { maxLength: 200, size: 'max' }),
      fc.array(fc.option(item), { maxLength: 200, size: 'max' }),
    );
    const chunks = fc.array(chunk, { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(chunks, fc.nat(40), fc.boolean(), (parts, start, simd) => {
        nd.configure({ simd });
        const whole = new arrow.Vector(parts.map((part) => vector(part, typeOf())));
        const x = start < whole.length ? whole.slice(start) : whole;
        const expected = Array.from({ length: x.length }, (_, i) => Number(x.get(i) ?? NaN));
        const valid = expected.filter((value) => !Number.isNaN(value));
        const total = valid.reduce((a, b) => a + b, 0);
        expect(listOf(x).map((value) => Number(value ?? NaN))).toEqual(expected);
        expect(nd.add(x, 0).toArray()).toEqual(expected);
        expect(Number(nd.sum(x, { skipNaN }).get())).toBe(total);
        expect(Number(nd.sum(x).get())).toBe(valid.length < x.length ? NaN : total);
        expect(nd.count(x, { skipNaN }).get()).toBe(valid.length);
        const backwards = [...expected.keys()].reverse();
        expect(nd.take(x, backwards).toArray()).toEqual(listOf(x).reverse());
      }),
      { seed: 1, numRuns: 25 },
    );
  },
);

test('nulls are found across many blocks, in a table that has been through IPC', () => {
  const values = Array.from({ length: 100_003 }, (_, i) => (i % 19 === 3 ? null : i));
  const table = new arrow.Table({ x: vector(values, new arrow.Float64()) });
  const x = arrow
    .tableFromIPC(arrow.tableToIPC(table.concat(table)))
    .getChild('x')
    .slice(5);
  const valid = [...values.slice(5), ...values].filter((value) => value !== null);
  expect(nd.sum(x, { skipNaN }).get()).toBe(valid.reduce((a, b) => a + b));
  expect(nd.mean.explain(x, { skipNaN }).backend).toBe('simd');
});

test('a null is a missing value', () => {
  const x = vector([10, null, 20], new arrow.Float64());
  expect([nd.mean(x, { skipNaN }).get(), nd.mean(x).get()]).toEqual([15, NaN]);
  expect(nd.cumsum(x, { skipNaN }).toArray()).toEqual([10, 10, 30]);
  expect(nd.array(x, { dtype: 'float32' }).toArray()).toEqual([10, NaN, 20]);
  expect(listOf(vector([null, null], new arrow.Null()))).toEqual([null, null]);
});

test('one chunk without nulls is not copied, and is no out', () => {
  const x = vector([1, 2, 3], new arrow.Int16()).slice(1);
  expect(nd.asarray(x).data).toBe(x.data[0].values);
  expect([nd.asarray(x).dtype, listOf(x)]).toEqual(['int16', [2, 3]]);
  expect(() => nd.add.assign(x, 1, x)).toThrow(/out must be writable/);
});

test('decimals are scaled, to the nearest float64', () => {
  expect(nd.mean(decimals([8000n, 2000n], 2)).get()).toBe(50);
  expect(listOf(decimals([-1n, 114n, 5n], 2).slice(0, 2))).toEqual([-0.01, 1.14]);
  expect(listOf(decimals([-114n * 10n ** 16n, 10n ** 37n], 18).slice(0))).toEqual([-1.14, 1e19]);
  expect(listOf(decimals([7n, -(10n ** 60n)], -2, 256))).toEqual([700, -1e62]);
});

test.each([
  [new arrow.DateDay(), Int32Array.of(-2), -172_800_000],
  [new arrow.DateMillisecond(), BigInt64Array.of(86_400_000n), 86_400_000],
  [new arrow.TimeSecond(), Int32Array.of(3), 3000],
  [new arrow.TimeMicrosecond(), BigInt64Array.of(1500n), 1.5],
  [new arrow.DurationSecond(), BigInt64Array.of(-3n), -3000],
  [
    new arrow.TimestampNanosecond(),
    BigInt64Array.of(1_700_000_000_123_000_000n),
    1_700_000_000_123,
  ],
])('%s is in milliseconds', (type, data, expected) => {
  expect(listOf(arrow.makeVector(arrow.makeData({ type, data })))).toEqual([expected]);
});

test('strings are elements and labels, whatever dictionary each chunk has', () => {
  const words = vector(['b', 'a', null]).concat(vector(['a', 'c']));
  const plain = vector(['b', 'a', null, 'a', 'c'], new arrow.Utf8());
  for (const labels of [words, plain]) {
    expect(listOf(labels)).toEqual(['b', 'a', null, 'a', 'c']);
    expect(nd.indexOf(labels, 'c').get()).toBe(4);
    expect(nd.sum(nd.equal(labels, 'a')).get()).toBe(2);
    const { keys, values } = nd.groupBy(nd.sum, vector([1, 2, 4, 8, 16]), labels);
    expect([keys, values.toArray()]).toEqual([
      ['b', 'a', null, 'c'],
      [1, 10, 4, 16],
    ]);
    expect(() => nd.sum(labels)).toThrow(/index \[0\] must be a number/);
  }
});

test('a vector serves as weights, and as a mask in which a null is not true', () => {
  const x = [1, 2, 4];
  const weights = vector([1, null, 3], new arrow.Int32());
  for (const where of [vector([true, null, true]), weights, vector([1n, null, 2n])])
    expect(nd.sum(x, { where, weights }).get()).toBe(13);
  expect(() => nd.sum(x, { weights })).toThrow(RangeError);
  expect(() => nd.sum(x, { where: vector([1, null, 1]) })).toThrow(TypeError);
});

test('record batches are one stack, whichever of them have nulls', async () => {
  const batchesOf = (Type, convert) =>
    [
      [1, 0],
      [null, 1],
    ].map((values) =>
      vector(
        values.map((n) => (n === null ? n : convert(n))),
        new Type(),
      ),
    );
  const total = async (batches) => (await nd.reduceChunks(nd.sum, batches, { skipNaN })).get();
  for (const batches of [batchesOf(arrow.Int32, Number), batchesOf(arrow.Bool, Boolean)])
    expect([await total(batches), await total(batches.toReversed())]).toEqual([2, 2]);
  const big = batchesOf(arrow.Int64, BigInt);
  await expect(total(big)).rejects.toThrow(/chunk 1 .* through decode/);
  expect(await total(big.map((batch) => nd.decode(batch)))).toBe(2);
});

test('ndreduce/compute refuses a vector, which has no elements by index', () => {
  expect(() => variance(vector([1, 2, 3]))).toThrow(TypeError);
});

test('a vector whose buffer is gone is refused', () => {
  const x = vector([1, null, 3], new arrow.Int32());
  const { buffer } = x.data[0].values;
  structuredClone(buffer, { transfer: [buffer] });
  expect(() => nd.sum(x)).toThrow(/detached/);
});

describe.each([
  ['an Arrow vector', (values) => vector(values, new arrow.Int64())],
  ['a plain array', (values) => values],
])('64-bit integers with a null, in %s', (_name, make) => {
  const big = 1_700_000_000_000_000_001n;
  const x = make([big, null, big + 2n]);

  test('stay exact where it is skipped or masked', () => {
    for (const options of [{ skipNaN }, { where: [true, false, true] }]) {
      expect(nd.mean(x, options).get()).toBe(1.7e18);
      expect(nd.sum(x, options).get()).toBe(2n * big + 2n);
      expect([nd.min(x, options).get(), nd.argmax(x, options).get()]).toEqual([big, 2]);
      expect(nd.median(x, { ...options, dtype: 'int64' }).get()).toBe(big + 1n);
    }
    expect(nd.diff(x, { lag: 2 }).toArray()).toEqual([2]);
    expect(nd.cumsum(x, { skipNaN }).get(-1)).toBe(2n * big + 2n);
    expect(nd.subtract(x, big).toArray()).toEqual([0, NaN, 2]);
    expect(nd.array(nd.decode(x, { missing: big })).toArray()).toEqual([NaN, NaN, 1.7e18]);
  });

  test('give NaN where it counts, or is all that there is', () => {
    for (const op of [nd.sum, nd.mean, nd.max]) expect(op(x).get()).toBe(NaN);
    expect(nd.max(x, { skipNaN, where: [false, true, false] }).get()).toBe(NaN);
  });
});

test('a large bigint among numbers is refused, with a remedy that works', () => {
  const x = [2n ** 60n, null, 1];
  expect(() => nd.max(x)).toThrow(/array\(x, \{ dtype \}\).*'float64'/);
  expect(nd.max(nd.array(x, { dtype: 'float64' }), { skipNaN }).get()).toBe(2 ** 60);
  expect(nd.max([2n ** 64n - 1n, null], { skipNaN }).get()).toBe(2n ** 64n - 1n);
  expect(() => nd.max([2n ** 64n, 1n])).toThrow(RangeError);
});

describe('nulls in only some of the data', () => {
  const T = 1700000000000000001n;
  const longs = (values) => vector(values, new arrow.Int64());
  const merged = (op, batches, options) => {
    const states = batches.map((inputs) => JSON.stringify(nd.partial(op, ...inputs, options)));
    return nd.finish(op, states.map((text) => JSON.parse(text)).reduce(nd.merge)).get();
  };

  test.each([
    [new arrow.Int32(), [7, null], [2, 5], 7, 14, 78],
    [new arrow.Bool(), [true, null], [false, true], 1, 2, 2],
  ])('the states of batches of %s merge', (type, some, all, most, total, squares) => {
    const [a, b] = [vector(some, type), vector(all, type)];
    expect(merged(nd.max, [[a], [b]], { skipNaN })).toBe(most);
    expect(merged(nd.sum, [[b], [a]], { skipNaN })).toBe(total);
    expect(merged(nd.sum, [[b], [a]])).toBeNaN();
    expect(
      merged(
        nd.dot,
        [
          [a, a],
          [b, b],
        ],
        { skipNaN },
      ),
    ).toBe(squares);
  });

  test('the states of 64-bit integers merge exactly, given skipNaN and a dtype', () => {
    const batches = [[longs([T, null])], [longs([T - 1n])]];
    expect(merged(nd.max, batches, { skipNaN, dtype: 'int64' })).toBe(T);
    expect(merged(nd.sum, batches, { skipNaN, dtype: 'int64' })).toBe(2n * T - 1n);
  });

  test('either input of a pair may be 64-bit integers with nulls', () => {
    const times = longs([2n ** 60n, null, 2n ** 61n]);
    const rows = [
      [1, 5, 2],
      [NaN, 5, 1],
    ];
    for (const inputs of [
      [times, rows],
      [rows, times],
    ]) {
      expect(nd.dot(...inputs, { skipNaN }).toArray()).toEqual([5 * 2 ** 60, 2 ** 61]);
      expect(nd.dot(...inputs, { where: [1, 0, 1] }).toArray()).toEqual([5 * 2 ** 60, NaN]);
      expect(nd.dot(...inputs).toArray()).toEqual([NaN, NaN]);
      expect(nd.movingCovariance(...inputs, 3, { skipNaN }).get(0, 0)).toBe(2 ** 59);
    }
  });

  test('digitize bins a null as NaN, and the rest exactly', () => {
    for (const times of [longs([T, null, T + 1n, 0n]), [T, null, T + 1n, 0n]]) {
      expect(nd.digitize(times, [1n, T + 1n, T + 2n]).toArray()).toEqual([1, 3, 2, 0]);
      expect(nd.digitize(times, [1e18, 2e18]).toArray()).toEqual([1, 2, 1, 0]);
    }
  });
});

import { fromArrayBuffer, writeArrayBuffer } from 'geotiff';
import * as nd from 'ndreduce';
import { arrayfun } from 'ndreduce/compute';
import * as np from 'numpy-ts';
import { Tensor } from 'onnxruntime-common';
import { afterEach, describe, expect, test } from 'vitest';
import * as zarr from 'zarrita';

const skipNaN = true;

afterEach(() => nd.configure({ simd: true }));

describe('numpy-ts', () => {
  const matrix = () => np.arange(1, 7).astype('float64').reshape(2, 3);

  test.each([
    ['1', ':'],
    ['0:1', ':'],
    ['::-1', '1:'],
    [':', '::-2'],
  ])('the slice %s, %s is read and written where it lies', (...specs) => {
    const whole = matrix();
    const view = whole.slice(...specs);
    for (const x of [view, view.T]) expect(nd.asarray(x).toArray()).toEqual(x.toArray());
    const [before, part] = [np.sum(whole), np.sum(view)];
    nd.multiply.assign(view, 2, view);
    expect(np.sum(whole)).toBe(before + part);
  });

  test('its dtypes keep their meaning', () => {
    const of = (dtype) => nd.asarray(np.array([1, 0], dtype)).toArray();
    expect([of('bool'), of('int64'), of('float16')]).toEqual([
      [true, false],
      [1n, 0n],
      [1, 0],
    ]);
    expect(() => of('complex64')).toThrow(/complex64 storage/);
    expect(() => nd.add.assign([1, 1], 0.1, np.array([1, 0], 'float16'))).toThrow(/writable/);
  });
});

test.each([
  ['an offset of another name', { shape: [2], strides: [1], start: 2 }],
  ['an order of another name', { shape: [2, 2], order: 'F' }],
  ['a flag of another name', { shape: [2, 2], fortran_order: true }],
  ['strides of another name', { shape: [2, 2], byteStrides: [8, 16] }],
])('an object with %s is refused', (_name, fields) => {
  expect(() => nd.sum({ data: new Float64Array(4), ...fields })).toThrow(
    /^sum: x must have a layout that is certain/,
  );
});

test('a part of a buffer starts at 0 where no field could say otherwise', () => {
  expect(
    nd.sum({ data: Int8Array.of(1, 2, 9, 3, 4, 9), shape: [2, 2], stride: [3, 1] }).get(),
  ).toBe(10);
});

/** The members of a transformers.js tensor: getters on an ONNX one, a method `stride`, and an iterator. */
class WrappedTensor {
  constructor(...args) {
    this.ort_tensor = new Tensor(...args);
  }
  get dims() {
    return this.ort_tensor.dims;
  }
  get type() {
    return this.ort_tensor.type;
  }
  get data() {
    return this.ort_tensor.data;
  }
  stride() {
    return [this.dims[1], 1];
  }
  *[Symbol.iterator]() {}
}

test.each([Tensor, WrappedTensor])('a tensor of %o is read', (Kind) => {
  const x = new Kind('float32', Float32Array.of(1, 2, 3, 4), [2, 2]);
  expect(nd.asarray(x).data).toBe(x.data);
  expect(nd.sum(x, { dim: 0 }).toArray()).toEqual([4, 6]);
  const half = new Kind('float16', Uint16Array.of(0x3c00, 0x4000, 0x4200, 0xc400), [2, 2]);
  const sums = nd.sum(half, { dim: 1 });
  expect([sums.dtype, sums.toArray()]).toEqual(['float32', [3, -1]]);
  expect(() => nd.add.assign(x, 1, half)).toThrow(/input only/);
});

/** Stands in where the runtime has no `Float16Array`. Only its tag and its bits are read. */
class Halves extends Uint16Array {
  get [Symbol.toStringTag]() {
    return 'Float16Array';
  }
}

test.each([true, false])('every float16 has its value, with simd %s', (simd) => {
  nd.configure({ simd });
  const bits = Uint16Array.from({ length: 65536 }, (_, i) => i);
  const expected = Float32Array.from(bits, (pattern) => {
    const [sign, exponent] = [pattern >> 15 ? -1 : 1, (pattern >> 10) & 31];
    const fraction = (pattern & 1023) / 1024;
    if (exponent === 31) return fraction ? NaN : sign * Infinity;
    return sign * (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15);
  });
  const halves = new (globalThis.Float16Array ?? Halves)(bits.buffer);
  for (const x of [halves, new Tensor('float16', bits, [65536])])
    for (const { data } of [nd.asarray(x), nd.array(x), nd.multiply(x, 1)])
      expect(expected.findIndex((value, i) => !Object.is(value, data[i]))).toBe(-1);
  const transposed = { data: halves, shape: [256, 256], stride: [1, 256] };
  expect(nd.max(transposed, { dim: 0 }).get(0x3c)).toBe(expected[0x3cff]);
  expect(nd.array(transposed, { shape: [-1] }).get(0x3c)).toBe(1);
});

describe('typed rows', () => {
  test('the bands of a GeoTIFF are reduced, and decoded by their own dtype', async () => {
    const values = Float32Array.of(1, 10, 3, -9999.9, 5, 30, -9999.9, 20);
    const file = await writeArrayBuffer(values, { width: 2, height: 2 });
    const bands = await (await (await fromArrayBuffer(file)).getImage()).readRasters();
    const means = nd.mean(nd.decode(bands, { missing: -9999.9 }), { dim: 1, skipNaN });
    expect([means.dtype, means.toArray()]).toEqual(['float64', [3, 20]]);
  });

  test('have no limit but memory', () => {
    const bands = [1, 2, 3].map((value) => new Uint8Array(4096 * 4096).fill(value));
    expect(nd.mean(bands, { dim: 1 }).toArray()).toEqual([1, 2, 3]);
    expect(nd.array(bands, { dtype: 'uint8' }).get(2, -1)).toBe(3);
  });

  test.each([3, 300, 40_000])('of %i give what plain rows give', (length) => {
    const row = (Kind, k) => Kind.from({ length }, (_, i) => (i * k) % 101);
    for (const Other of [Uint8Array, Float32Array, Array]) {
      const typed = [
        [row(Uint8Array, 3), row(Other, 5)],
        [row(Other, 7), row(Uint8Array, 11)],
      ];
      const plain = nd.array(typed.map((rows) => rows.map((own) => [...own])));
      for (const op of [nd.sum, nd.max])
        for (const dim of [0, 2]) {
          const [got, expected] = [op(typed, { dim }), op(plain, { dim })];
          expect([got.dtype, nd.all(nd.equal(got, expected)).get()]).toEqual(['float64', true]);
        }
    }
  });

  test('of bigints are int64, and ragged or lost ones are refused', () => {
    const rows = [BigUint64Array.of(1n), BigUint64Array.of(2n ** 63n)];
    expect(nd.max([BigUint64Array.of(1n), BigInt64Array.of(-2n)]).dtype).toBe('int64');
    expect(() => nd.max(rows)).toThrow(/cannot store/);
    expect(nd.array(rows, { dtype: 'uint64' }).get(1, 0)).toBe(2n ** 63n);
    expect(() => nd.sum([new Int8Array(2), new Int8Array(3)])).toThrow(/ragged input: row \[1\]/);
    const band = new Int8Array(200);
    const x = nd.lazy([band]);
    structuredClone(band, { transfer: [band.buffer] });
    expect(() => nd.sum(x)).toThrow(/detached/);
  });
});

describe('decode', () => {
  test.each([
    [Int16Array, -32768, -32768],
    [Uint8Array, 44, 300],
    [Int32Array, 2, 2.5],
    [Uint32Array, 4294967295, 4294967295n],
    [Float32Array, -9999.9, -9999.9],
    [Float32Array, Infinity, 1e300],
    [Float64Array, 2 ** 53, 2n ** 53n + 1n],
    [Array, -1, [-1, 7]],
  ])('%o holding %s, with the fill value %s', (Kind, stored, missing) => {
    const matches = [missing].flat().some((fill) => fill <= stored && fill >= stored);
    for (const simd of [true, false])
      for (const length of [5, 1003]) {
        nd.configure({ simd });
        const x = Kind.from({ length }, (_, i) => (i % 4 ? 8 + (i % 90) : stored));
        const round = Kind === Float32Array ? Math.fround : Number;
        const expected = Array.from(x, (value, i) =>
          matches && i % 4 === 0 ? NaN : round(value * 0.01 + 280.1),
        );
        const got = nd.array(nd.decode(x, { missing, scale: 0.01, offset: 280.1 }));
        expect([got.dtype, got.toArray()]).toEqual([
          Kind === Float32Array ? 'float32' : 'float64',
          expected,
        ]);
      }
  });

  test.each([
    [0.01, 280],
    [-0.5, 0],
    [1, -7.25],
    [0.1, -0.3],
  ])('sums with scale %d and offset %d are those of the elements', (scale, offset) => {
    // The second is all 3, which the last offset cancels but for its rounding.
    for (const valueAt of [(i) => (i * 7919) % 30_011, () => 3]) {
      const stored = Int16Array.from({ length: 600 * 130 }, (_, i) => (i % 13 ? valueAt(i) : -1));
      const where = nd.less(nd.arange(130), 129);
      for (const missing of [-1, null]) {
        const x = nd.decode(nd.array(stored, { shape: [600, 130] }), { missing, scale, offset });
        const elements = nd.array(x);
        for (const options of [
          { skipNaN },
          { dim: 0, skipNaN, where },
          { dim: 1, skipNaN },
          { dim: 0 },
        ]) {
          const [got, expected] = [x, elements].map((own) => [...nd.sum(own, options)]);
          const sizes = [...nd.sum(nd.abs(elements), options)];
          const isOff = (value, i) =>
            !Object.is(value, expected[i]) && !(Math.abs(value - expected[i]) <= 1e-14 * sizes[i]);
          expect(got.filter(isOff)).toEqual([]);
          expect([...nd.isnan(nd.mean(x, options))]).toEqual([
            ...nd.isnan(nd.mean(elements, options)),
          ]);
        }
      }
    }
  });

  test('tells a 64-bit fill value from its neighbours', () => {
    const x = BigInt64Array.of(-(2n ** 63n), 1n - 2n ** 63n, 5n);
    for (const missing of [[-(2 ** 63), 5], BigInt64Array.of(-(2n ** 63n), 5n)])
      expect(nd.array(nd.decode(x, { missing })).toArray()).toEqual([NaN, -(2 ** 63), NaN]);
  });

  test('works in a formula', () => {
    const formula = (x) => nd.mean(nd.decode(x, { missing: 2, scale: 2 }), { skipNaN });
    expect(
      nd.defineReduction({ name: 'unpacked', output: 'float', formula })([1, 2, 5]).get(),
    ).toBe(6);
  });

  test.each([
    [{ missing: '-9999' }, TypeError],
    [{ missing: new Int16Array(300) }, RangeError],
    [{ scale: NaN }, RangeError],
    [{ fill: 1 }, TypeError],
  ])('refuses %o', (options, kind) => {
    expect(() => nd.decode([1], options)).toThrow(kind);
  });
});

test('errors name the remedy', async () => {
  const stored = await zarr.create(zarr.root(new Map()), {
    shape: [2],
    chunkShape: [2],
    dtype: 'int32',
  });
  expect(() => nd.sum(stored)).toThrow(/use reduceChunks/);
  const dates = [new Date(2), new Date(4)];
  expect(() => nd.mean(dates)).toThrow(/accessor: Number/);
  expect(nd.mean(dates, { accessor: Number }).get()).toBe(3);
  expect(() => nd.moving(nd.cumsum, [1, 2], 1)).toThrow(/got a function \(cumsum\)/);
  const generic = (_n, data, _stride, offset) => data[offset] / 2;
  const half = nd.defineReduction({ name: 'half', output: 'float', kernels: { generic } });
  expect(() => half(BigInt64Array.of(3n))).toThrow(/^half: .*accessor: Number/);
  expect(half(BigInt64Array.of(3n), { accessor: Number }).get()).toBe(1.5);
});

test("stdlib's forms of dims and dtype are taken", () => {
  const dataType = (name) => ({ value: name, byteOrder: 'host', toString: () => name });
  const x = nd.ones([2, 3], { dtype: dataType('int8') });
  const sums = nd.sum(x, { dims: Int32Array.of(-1), dtype: dataType('float32') });
  expect([x.dtype, sums.dtype, sums.toArray()]).toEqual(['int8', 'float32', [3, 3]]);
  expect(nd.argmax(x, { dtype: dataType('int64') }).get()).toBe(0n);
  expect(new nd.NDArray(dataType('int8'), x.data, [1], [1], 0, 'row-major').dtype).toBe('int8');
  expect(() => nd.sum(x, { dtype: dataType('complex64') })).toThrow(RangeError);
});

test('rawFactory checks its own arguments, and the number of arrays', () => {
  const plus = (a, b) => a + b;
  expect(() => arrayfun.rawFactory(plus, 2)([1])).toThrow(/number of arrays/);
  expect(() => arrayfun.rawFactory(1)(plus, [1], [2])).toThrow(/number of arrays/);
  for (const args of [[-1], ['2'], [5, 2, {}], [plus, 2, null], [2, { dtype: 5 }]])
    expect(() => arrayfun.rawFactory(...args)).toThrow(TypeError);
});

test.each([
  [-9999, 0xf0e2],
  [0.1, 0x2e66],
  [2049, 0x6800],
  [2051, 0x6802],
  [65519, 0x7bff],
  [4e-8, 0x0001],
  [Infinity, 0x7c00],
])('the fill value %d is found in float16 data', (missing, bits) => {
  const halves = { data: Uint16Array.of(bits, bits - 1, 0), dims: [3], type: 'float16' };
  expect([...nd.array(nd.decode(halves, { missing }))].map(Number.isNaN)).toEqual([
    true,
    false,
    false,
  ]);
  expect(nd.count(nd.decode(halves, { missing: [65520, 1e-9] }), { skipNaN }).get()).toBe(3);
});

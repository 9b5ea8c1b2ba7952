// scripts/record-zarr.py has xarray write the store, and records what xarray reads from it.
import { Float16Array } from '@petamoriken/float16';
import FileSystemStore from '@zarrita/storage/fs';
import { Matrix } from 'ml-matrix';
import * as nd from 'ndreduce';
import { afterAll, describe, expect, test, vi } from 'vitest';
import * as zarr from 'zarrita';
import recorded from '../fixtures/xarray.json';
import { BYTES, toZarr } from '../support/zarr.js';

const { max, mean, reduceChunks, sum } = nd;
const root = zarr.root(new FileSystemStore('test/fixtures/xarray.zarr'));
const open = (name) => zarr.open(root.resolve(name), { kind: 'array' });
const elementsOf = async (source, options) => [
  ...(await reduceChunks(max, source, { dims: [], ...options })).data,
];

// zarrita opens float16 only where there is this class.
vi.stubGlobal('Float16Array', globalThis.Float16Array ?? Float16Array);
afterAll(() => vi.unstubAllGlobals());

describe('a store that xarray wrote', () => {
  test.each(Object.keys(recorded))('gives the values that xarray reads: %s', async (name) => {
    expect(await elementsOf(await open(name))).toEqual(recorded[name].map((value) => value ?? NaN));
  });

  test.each([
    ['filled', 15, -1987.8],
    ['packed', 283, -7967],
    ['half', 4, -2497],
  ])('%s has the right mean, and its stored values on request', async (name, right, stored) => {
    const source = await open(name);
    const meanWith = async (options) => (await reduceChunks(mean, source, options)).get();
    expect(await meanWith({ skipNaN: true })).toBe(right);
    expect(await meanWith({})).toBe(NaN);
    expect(await meanWith({ decode: false })).toBe(stored);
    expect(await meanWith({ accessor: (value) => value })).toBe(stored);
  });

  test('keeps its dtype unless it has to be decoded', async () => {
    const names = ['no_fill', 'single', 'half', 'filled'];
    const results = await Promise.all(
      names.map(async (name) => reduceChunks(max, await open(name))),
    );
    expect(results.map(({ dtype }) => dtype)).toEqual(['int16', 'float32', 'float32', 'float64']);
  });

  test('is decoded for whole lanes too, and before a transform', async () => {
    const options = { dim: 0, skipNaN: true, transform: (x) => nd.subtract(x, 273) };
    const medians = await reduceChunks(nd.median, await open('grid'), options);
    expect(medians.toArray()).toEqual([12.75, NaN, 12.5]);
    expect((await reduceChunks(nd.median, await open('half'), { skipNaN: true })).get()).toBe(2.5);
  });
});

describe('version 3', () => {
  const stored = (values, dtype, more) =>
    toZarr(nd.array(values, { dtype }), [2], new Map(), [BYTES], more);
  // xarray writes a float as its eight bytes, little end first, whatever the dtype.
  const base64 = (value) => Buffer.from(Float64Array.of(value).buffer).toString('base64');

  test.each([
    ['float32', [1, -999.9, 3], { _FillValue: base64(-999.9) }, [1, NaN, 3]],
    ['float64', [1, NaN, 7], { _FillValue: base64(NaN) }, [1, NaN, 7]],
    ['int16', [1, -1, 7], { _FillValue: -1, scale_factor: [2] }, [2, NaN, 14]],
    ['uint8', [0, 255, 7], { missing_value: -1 }, [0, 255, 7]],
    ['int16', [0, 1, 7], { _ARRAY_DIMENSIONS: ['x'] }, [0, 1, 7]],
  ])(
    'takes the attributes, and never the fill value 7: %#',
    async (dtype, values, attributes, right) => {
      expect(await elementsOf(await stored(values, dtype, { attributes }))).toEqual(right);
    },
  );

  test.each([
    ['float32', '0x7fc00000', NaN],
    ['float32', '0xc0200000', -2.5],
    ['float64', '0x7ff8000000000000', NaN],
    ['float16', '0x7e00', NaN],
  ])('fills a missing chunk of %s with the bits %s', async (dtype, fillValue, right) => {
    const source = await zarr.create(zarr.root(new Map()), {
      shape: [3],
      chunkShape: [2],
      dtype,
      fillValue,
    });
    expect(await elementsOf(source)).toEqual([right, right, right]);
    expect(await elementsOf(source, { decode: false })).toEqual([right, right, right]);
  });

  test('tells a chunk that holds the misreading of its fill value from a missing one', async () => {
    const store = new Map();
    const source = await toZarr(nd.ones([4], { dtype: 'float32' }), [2], store, [BYTES], {
      fillValue: '0x00000001',
    });
    store.delete('/c/1');
    expect(await elementsOf(source)).toEqual([1, 1, 2 ** -149, 2 ** -149]);
    const { shape, chunks, dtype, fillValue } = source;
    const wrapped = { shape, chunks, dtype, fillValue, getChunk: (at) => source.getChunk(at) };
    await expect(elementsOf(wrapped)).rejects.toThrow(/cannot tell whether it is missing/);
  });

  test.each([
    [{ scale_factor: 'large' }, TypeError],
    [{ add_offset: [1, 2] }, TypeError],
    [{ add_offset: 'NaN' }, RangeError],
    [{ _FillValue: {} }, TypeError],
  ])('refuses %j, and names the remedy', async (attributes, Class) => {
    const source = await stored([1, 2], 'int16', { attributes });
    await expect(reduceChunks(sum, source)).rejects.toThrow(Class);
    await expect(reduceChunks(sum, source)).rejects.toThrow(/decode: false/);
    expect((await reduceChunks(sum, source, { decode: false })).get()).toBe(3);
  });
});

describe('a 64-bit fill value', () => {
  /** Four elements: `neighbour`, `fill`, and a missing chunk. The metadata has `digits` for the fill value. */
  function storedWith(version, dtype, fill, neighbour, digits = fill) {
    const text = (value) =>
      new TextEncoder().encode(JSON.stringify(value).replaceAll('"FILL"', digits));
    const chunk = new Uint8Array(BigUint64Array.of(neighbour, fill).buffer);
    const common = { zarr_format: version, shape: [4], fill_value: 'FILL' };
    const files =
      version === 2
        ? {
            '/.zarray': text({ ...common, chunks: [2], dtype: `<${dtype[0]}8`, order: 'C' }),
            '/.zattrs': text({ _ARRAY_DIMENSIONS: ['x'], note: 'a " 12345678901234567891' }),
            '/0': chunk,
          }
        : {
            '/zarr.json': text({
              ...common,
              node_type: 'array',
              data_type: dtype,
              chunk_grid: { name: 'regular', configuration: { chunk_shape: [2] } },
              chunk_key_encoding: { name: 'default' },
              codecs: [BYTES],
              attributes: { missing_value: [-1, 'FILL'] },
            }),
            '/c/0': chunk,
          };
    return zarr.open(new Map(Object.entries(files)), { kind: 'array' });
  }

  test.each([
    ['int64', -(2n ** 63n), 1n - 2n ** 63n],
    ['int64', 2n - 2n ** 63n, -(2n ** 63n)],
    ['int64', 2n ** 63n - 1n, 2n ** 63n - 2n],
    ['int64', 1700000000000000001n, 1700000000000000000n],
    ['uint64', 2n ** 64n - 1n, 0n],
    ['uint64', 2n ** 64n - 2n, 2n ** 64n - 1n],
  ])('is exact: %s %s', async (dtype, fill, neighbour) => {
    for (const version of [2, 3]) {
      const source = await storedWith(version, dtype, fill, neighbour);
      expect(await elementsOf(source)).toEqual([Number(neighbour), NaN, NaN, NaN]);
      expect(await elementsOf(source, { decode: false })).toEqual([neighbour, fill, fill, fill]);
    }
  });

  test.each([
    ['int64', 2n - 2n ** 63n],
    ['int64', 2n ** 63n - 1n],
    ['uint64', 2n ** 64n - 2n],
  ])('is still missing where its digits have been rounded: %s %s', async (dtype, fill) => {
    const source = await storedWith(2, dtype, fill, 5n, Number(fill));
    expect(await elementsOf(source)).toEqual([5, NaN, NaN, NaN]);
  });
});

test('attributes that are null declare nothing', async () => {
  const getChunk = async () => ({ data: Float64Array.of(1, 2), shape: [2], stride: [1] });
  const source = { shape: [2], chunks: [2], dtype: 'float64', attrs: null, getChunk };
  expect(await elementsOf(source)).toEqual([1, 2]);
});

test('a chunk that is smaller than its place is refused', async () => {
  const getChunk = async () => ({ data: new Float64Array(2), shape: [2], stride: [1] });
  const source = { shape: [6], chunks: [3], dtype: 'float64', getChunk };
  await expect(reduceChunks(sum, source)).rejects.toThrow(
    /chunk \[0\]: it must cover the shape \[3\]/,
  );
});

test.each([
  [
    'a matrix that gives its entries',
    new Matrix([
      [1, 2],
      [3, 4],
    ]),
  ],
  ['a Map', new Map([[0, 5]])],
  ['an NDArray', nd.ones([2, 2])],
  ['a typed array', new Float64Array(2)],
])('%s is no stack', async (_name, source) => {
  await expect(reduceChunks(sum, source)).rejects.toThrow(TypeError);
});

test("a user's own iterable is a stack, even one with get", async () => {
  const chunks = [[1, 2], [3]];
  const source = { get: (i) => chunks[i], [Symbol.iterator]: () => chunks.values() };
  expect((await reduceChunks(sum, source)).get()).toBe(6);
});

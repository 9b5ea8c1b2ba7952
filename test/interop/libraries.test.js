import { runInNewContext } from 'node:vm';
import ndarray from 'ndarray';
import ops from 'ndarray-ops';
import { add, arange, array, asarray, cumsum, indexOf, max, median, sum } from 'ndreduce';
import { toScijs } from 'ndreduce/scijs';
import { parse } from 'npyjs';
import { describe, expect, test } from 'vitest';
import * as zarr from 'zarrita';

/** The bytes of a .npy file. */
function npy(descr, fortran, shape, data) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape},)}`;
  const head = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1');
  return Uint8Array.from([...head, ...new Uint8Array(data.buffer)]).buffer;
}

const stdlib = (dtype, data, more) => ({
  dtype,
  data,
  shape: [2, 2],
  strides: [2, 1],
  offset: 0,
  order: 'row-major',
  flags: { READONLY: false },
  ...more,
});

/** Each holds [[1, 2], [3, 4]]. The plain objects have the fields of those libraries' own arrays. */
const SQUARES = {
  scijs: () => ndarray(Int16Array.of(9, 4, 2, 3, 1), [2, 2], [-1, -2], 4),
  'scijs on a plain array': () => ndarray([1, 2, 3, 4], [2, 2]),
  'scijs on a Buffer': () => ndarray(Buffer.from([1, 2, 3, 4]), [2, 2]),
  'npyjs in Fortran order': () => parse(npy('<f8', true, [2, 2], Float64Array.of(1, 3, 2, 4))),
  'npyjs, unsigned': () => parse(npy('<u2', false, [2, 2], Uint16Array.of(1, 2, 3, 4))),
  'npyjs, decoded float16': () =>
    parse(npy('<f2', false, [2, 2], Uint16Array.of(0x3c00, 0x4000, 0x4200, 0x4400))),
  async zarrita() {
    const codecs = [
      { name: 'transpose', configuration: { order: [1, 0] } },
      { name: 'bytes', configuration: { endian: 'little' } },
    ];
    const stored = await zarr.create(zarr.root(new Map()), {
      shape: [2, 2],
      chunkShape: [2, 2],
      dtype: 'int32',
      codecs,
    });
    await zarr.set(stored, null, {
      data: Int32Array.of(1, 2, 3, 4),
      shape: [2, 2],
      stride: [2, 1],
    });
    return zarr.get(stored);
  },
  stdlib: () =>
    stdlib('float32', Float32Array.of(1, 3, 2, 4), { strides: [1, 2], order: 'column-major' }),
  'dstructs-matrix': () => ({
    dtype: 'uint8_clamped',
    data: Uint8ClampedArray.of(3, 4, 1, 2),
    shape: [2, 2],
    strides: [-2, 1],
    offset: 2,
  }),
  'ONNX Runtime': () => ({ type: 'float32', data: Float32Array.of(1, 2, 3, 4), dims: [2, 2] }),
};

test.each(Object.keys(SQUARES))(
  'an array of %s serves as x, as an argument and as out, without a copy',
  async (name) => {
    const square = await SQUARES[name]();
    expect(asarray(square).data).toBe(square.data);
    expect(sum(square, { dim: 0 }).toArray()).toEqual([4, 6]);
    expect(indexOf(arange(5).broadcastTo([2, 2, 5]), square).toArray()).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(sum.assign(arange(8).reshape([2, 2, 2]), square, { dim: 2 })).toBe(square);
    expect(asarray(square).toArray()).toEqual([
      [1, 5],
      [9, 13],
    ]);
  },
);

test('unsigned values keep their size, and booleans their kind', () => {
  expect(max(parse(npy('<u4', false, [1], Uint32Array.of(4e9)))).get()).toBe(4e9);
  const bytes = () => Uint8Array.of(1, 0, 0, 1);
  const masks = [
    parse(npy('|b1', false, [2, 2], bytes())),
    { data: new zarr.BoolArray(bytes().buffer), shape: [2, 2], stride: [2, 1] },
    stdlib('bool', {
      buffer: bytes().buffer,
      byteOffset: 0,
      length: 4,
      BYTES_PER_ELEMENT: 1,
      get: () => true,
    }),
    { type: 'bool', data: bytes(), dims: [2, 2] },
  ];
  for (const where of masks)
    expect(
      sum(
        [
          [1, 2],
          [3, 4],
        ],
        { where },
      ).get(),
    ).toBe(5);
});

test.each([
  ['c16', parse(npy('<c16', false, [1], new Float64Array(2)))],
  ['f2', parse(npy('<f2', false, [1], new Uint16Array(1)), { convertFloat16: false })],
  ['bfloat16', { type: 'bfloat16', data: new Uint16Array(1), dims: [1] }],
  ['uint4', { type: 'uint4', data: new Uint8Array(1), dims: [1] }],
  ['complex128', stdlib('complex128', { get() {}, set() {}, length: 4 })],
  ['generic', ndarray({ get() {}, set() {}, length: 2 })],
  ['ByteStringArray', { data: new zarr.ByteStringArray(1, 2), shape: [2], stride: [1] }],
])('%s storage is refused by name', (name, x) => {
  expect(() => sum(x)).toThrow(new RegExp(`got .*${name}.* storage`));
});

test("a read-only array of stdlib's is no out", () => {
  expect(() =>
    add.assign(
      1,
      [
        [1, 2],
        [3, 4],
      ],
      stdlib('float64', new Float64Array(4), { flags: { READONLY: true } }),
    ),
  ).toThrow(/writable/);
});

test('toScijs shares memory with ndarray-ops', () => {
  const x = array([
    [1, 2],
    [3, 4],
  ]);
  ops.mulseq(toScijs(x.flip(0).slice(null, 0)), 10);
  expect([x.toArray(), ops.sum(toScijs(x.transpose()))]).toEqual([
    [
      [10, 2],
      [30, 4],
    ],
    sum(x).get(),
  ]);
});

describe.each([10, 100_000])('a typed array of %i elements', (n) => {
  test.each([
    ['with a byte offset', () => new Float32Array(new Float32Array(n + 6).fill(9).buffer, 12, n)],
    ['on a SharedArrayBuffer', () => new Float64Array(new SharedArrayBuffer(8 * n))],
    ['from another realm', () => runInNewContext(`new Float64Array(${n})`)],
    ['that is a Buffer', () => Buffer.allocUnsafe(n + 1).subarray(1)],
  ])('works %s', (_name, make) => {
    const data = make().fill(2);
    expect([sum(data).get(), median(data).get(), cumsum(data).get(-1)]).toEqual([2 * n, 2, 2 * n]);
  });

  test('is refused once its buffer is detached or has shrunk', () => {
    const detached = new Float64Array(n);
    const buffer = new ArrayBuffer(8 * n, { maxByteLength: 8 * n });
    const [fixed, tracking] = [new Float64Array(buffer, 0, n), new Float64Array(buffer)];
    const inputs = [
      detached,
      asarray(detached),
      ndarray(detached),
      fixed,
      asarray(fixed),
      asarray(tracking),
    ];
    const overTracking = ndarray(tracking);
    structuredClone(detached, { transfer: [detached.buffer] });
    buffer.resize(8);
    for (const x of inputs) {
      expect(() => sum(x)).toThrow(/^sum: the buffer of x has been detached or has shrunk/);
      expect(() => add.assign(1, 1, x)).toThrow(/the buffer of out/);
    }
    expect(() => sum(overTracking)).toThrow(
      /^sum: x: the view must lie within its buffer of 1 .*shrunk/,
    );
  });
});

test('an empty scijs view is taken, wherever its offset points', () => {
  expect(sum(ndarray(new Float64Array(0), [0, 3]).step(-1, 1)).get()).toBe(0);
});

test.each([
  [{ shape: [2], stride: [1], offset: '1' }, TypeError, /^sum: x: offset must be a whole number/],
  [{ shape: [2], stride: [1], offset: 1n }, TypeError, /^sum: x: offset must be a whole number/],
  [{ shape: [2, 3], offset: 0.5 }, RangeError, /^sum: x: offset must be a whole number/],
  [{ shape: [2, 3], stride: [30] }, RangeError, /^sum: x: strides must be 2 integers/],
  [{ shape: [2, 3], stride: [24, 8] }, RangeError, /^sum: x: the view .* strides \[24, 8\]/],
  [{ shape: [2, 2], offset: 2 }, RangeError, /^sum: x must have 4 elements/],
  [{ shape: [-2, -3] }, RangeError, /^sum: the shape of x must be a whole number/],
  [{ dims: [2n, 3n] }, TypeError, /^sum: the shape of x must be a whole number/],
])('a malformed array is refused by the field at fault: %o', (fields, kind, message) => {
  const call = () => sum({ data: new Float64Array(6), ...fields });
  expect(call).toThrow(kind);
  expect(call).toThrow(message);
});

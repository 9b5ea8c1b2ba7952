// Seeded inputs, and the files that carry inputs and answers between processes.
//
// A workload's `inputs` are numbers, passed as they are, or descriptions of arrays:
//   dtype, shape
//   low, high   values are uniform from `low` (0) up to `high` (1), and whole in an integer dtype
//   gaps, fill  this share of them is `fill` (NaN) instead
//   seed        tells apart two arrays that are otherwise alike
//   pattern     a name in PATTERNS, for values that are not uniform
//   prefix      makes a plain array of strings, each this and a value
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const TYPED_ARRAYS = {
  float64: Float64Array,
  float32: Float32Array,
  int64: BigInt64Array,
  int32: Int32Array,
  int16: Int16Array,
  uint8: Uint8Array,
  bool: Uint8Array,
};

export const square = (size) => Array(2).fill(Math.round(Math.sqrt(size)));
export const rowsOf = (width, size) => [Math.ceil(size / width), width];
export const stackOf = (depth, size) => [depth, ...square(size / depth)];
export const lengthOf = (shape) => shape.reduce((product, extent) => product * extent, 1);

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

/** Each makes the function from an index to a value. */
const PATTERNS = {
  uniform:
    (random, { low = 0, high = 1 }) =>
    () =>
      low + (random() + random() / 2 ** 26) * (high - low),
  /** `high` different keys, all over the positive 32-bit integers. */
  scattered:
    (random, { high }) =>
    () =>
      Math.imul(Math.floor(random() * high), 0x9e3779b1) & 0x7fffffff,
  /** The month of each day. */
  months: () => (day) => Math.floor((day * 12) / 365) % 12,
  /** A map `width` wide of 16 × 16 square zones. */
  zones:
    (_, { width }) =>
    (index) =>
      16 * Math.floor((16 * index) / width ** 2) + Math.floor((16 * (index % width)) / width),
  /** Bytes in which the share `unset` of the bits is 0. */
  bits:
    (random, { unset }) =>
    () =>
      [1, 2, 4, 8, 16, 32, 64, 128].reduce(
        (byte, bit) => (random() < unset ? byte : byte | bit),
        0,
      ),
};

/** A longer array extends a shorter one. */
function generate(input) {
  const { dtype, shape, gaps = 0, fill = Number.NaN, seed = 0, pattern = 'uniform' } = input;
  const state = Int32Array.of(0x2545f491 ^ Math.imul(seed, 0x9e3779b1));
  const random = () => {
    state[0] ^= state[0] << 13;
    state[0] ^= state[0] >>> 17;
    state[0] ^= state[0] << 5;
    return (state[0] >>> 6) / 2 ** 26;
  };
  const valueAt = PATTERNS[pattern](random, input);
  const values = new Float64Array(lengthOf(shape));
  for (let index = 0; index < values.length; index++) {
    values[index] = gaps > 0 && random() < gaps ? fill : valueAt(index);
  }
  if (dtype === 'float64') return values;
  if (dtype !== 'int64') return new TYPED_ARRAYS[dtype](values);
  const integers = new BigInt64Array(values.length);
  for (let index = 0; index < values.length; index++) {
    integers[index] = BigInt(Math.floor(values[index]));
  }
  return integers;
}

/** Equal labels are one string, as a reader of a dictionary-encoded column gives them. */
function withStrings({ prefix, high }, values) {
  if (prefix === undefined) return values;
  const strings = Array.from({ length: high }, (_, code) => prefix + code);
  return Array.from(values, (code) => strings[code]);
}

const mapArrays = (inputs, change) =>
  mapValues(inputs, (input) => (typeof input === 'number' ? input : change(input)));

/** Workloads share their inputs, because making 10^7 values takes longer than most calls do. */
export function createStore(folder) {
  const entries = new Map();
  let made = 0;
  function entryFor(input) {
    const key = JSON.stringify({ ...input, shape: undefined });
    if ((entries.get(key)?.values.length ?? 0) < lengthOf(input.shape)) {
      entries.set(key, { values: generate(input), path: join(folder, `input-${made++}`) });
    }
    return entries.get(key);
  }
  return {
    /** The inputs as flat arrays. */
    values: (inputs) =>
      mapArrays(inputs, (input) =>
        withStrings(input, entryFor(input).values.subarray(0, lengthOf(input.shape))),
      ),
    /** The descriptions, each with the `path` of a file that begins with the same values. */
    files: (inputs) =>
      mapArrays(inputs, (input) => {
        const entry = entryFor(input);
        if (!entry.written) writeFileSync(entry.path, entry.values);
        entry.written = true;
        return { ...input, path: entry.path };
      }),
  };
}

/** The first `length` values of a file, or all of them. */
export function readValues(path, dtype, length) {
  const TypedArray = TYPED_ARRAYS[dtype];
  const values = new TypedArray(length ?? statSync(path).size / TypedArray.BYTES_PER_ELEMENT);
  const file = openSync(path);
  const bytesRead = readSync(file, values);
  closeSync(file);
  if (bytesRead !== values.byteLength) throw new Error(`could not read all of ${path}`);
  return values;
}

/** In another process, turns what a store's `files` gave into what its `values` gives. */
export const readInputs = (files) =>
  mapArrays(files, (file) =>
    withStrings(file, readValues(file.path, file.dtype, lengthOf(file.shape))),
  );

/**
 * Apache Arrow's vectors, known by their fields. One chunk of plain numbers without nulls is wrapped,
 * and any other is a `Column`. With nulls, floats keep their dtype and small integers become float64,
 * both with NaN for a null. Anything else becomes `generic`, with `null`.
 *
 * `dictionaryChunksOf` gives a dictionary vector's codes and values as they are, for grouping. Chunks
 * may have different dictionaries, and a dictionary may hold nulls, repeats and unused values.
 */

import { checkAttached } from '../buffers.js';
import {
  type Data,
  type DType,
  dtypeOfData,
  isBig,
  type NumberArray,
  type TypedArray,
} from '../dtypes.js';
import { type Encoded, readColumn } from '../encoded.js';
import type { Column, Segment, Stored } from '../lazy/expression.js';
import { NDArray } from '../ndarray.js';
import { FLOAT16_NAN } from './float16.js';

interface ArrowType {
  readonly typeId: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
}

/** `values` starts at the chunk's first element, but bits, of booleans and of validity, at `offset`. */
interface ArrowChunk {
  readonly length: number;
  readonly offset: number;
  readonly stride: number;
  readonly nullCount: number;
  readonly nullBitmap?: Uint8Array | undefined;
  readonly values: unknown;
  readonly dictionary?: ArrowVector | undefined;
}

/** The fields of an Apache Arrow `Vector` that are read. */
export interface ArrowVector<Value = unknown> {
  readonly type: ArrowType;
  readonly data: readonly ArrowChunk[];
  readonly length: number;
  readonly nullCount: number;
  get(index: number): Value;
}

const DICTIONARY = -1;
const INT = 2;
const FLOAT = 3;
const BOOL = 6;
const DECIMAL = 7;
const DATE = 8;
const TIME = 9;
const TIMESTAMP = 10;
const DURATION = 18;

export function isArrowVector(value: unknown): value is ArrowVector {
  const vector = value as Partial<ArrowVector> | undefined;
  return typeof vector?.type?.typeId === 'number' && Array.isArray(vector.data) && !!vector.get;
}

/** Whether the vector holds booleans or integers, whatever dtype its nulls give it. */
export function holdsTruths(value: unknown): boolean {
  return isArrowVector(value) && [BOOL, INT].includes(value.type.typeId);
}

/** Writes `count` elements of a chunk, from its number `start` on. What it writes for a null is overwritten. */
type Read = (chunk: ArrowChunk, ...copy: Parameters<Column['copy']>) => void;

const readPlain: Read = ({ values }, start, count, to, at) =>
  (to as NumberArray).set((values as NumberArray).subarray(start, start + count), at);

const readPresent: Read = (_chunk, _start, count, to, at) =>
  (to as Uint8Array).fill(1, at, at + count);

function readEach(elementAt: (chunk: ArrowChunk, index: number) => unknown): Read {
  return (chunk, start, count, to, at) => {
    for (let i = 0; i < count; i++) (to as unknown[])[at + i] = elementAt(chunk, start + i);
  };
}

function bitAt(bits: Uint8Array, index: number): boolean {
  return ((bits[index >>> 3] >> (index & 7)) & 1) > 0;
}

const readBits = /* @__PURE__ */ readEach(({ values, offset }, i) =>
  bitAt(values as Uint8Array, offset + i),
);

/** The float64 nearest to a decimal, whose digits are a signed integer in `stride` 32-bit words. */
function decimalAt({ values, stride }: ArrowChunk, index: number, scale: number): number {
  const words = values as Uint32Array;
  const [first, last] = [index * stride, index * stride + stride - 1];
  let digits = words[last] | 0;
  for (let i = last - 1; i >= first; i--) digits = digits * 2 ** 32 + words[i];
  // Both numbers are exact here, so the quotient is rounded once.
  if (Number.isSafeInteger(digits) && scale >= 0 && scale < 16) return digits / 10 ** scale;
  let exact = BigInt(words[last] | 0);
  for (let i = last - 1; i >= first; i--) exact = (exact << 32n) + BigInt(words[i]);
  return Number(`${exact}e${-scale}`);
}

/** The units are seconds, milliseconds, microseconds and nanoseconds; a date's are days and milliseconds. */
function millisecondsOf(ticks: number | bigint, { typeId, unit = 1 }: ArrowType): number {
  if (unit < 2) return Number(ticks) * (unit ? 1 : typeId === DATE ? 86_400_000 : 1000);
  // Nanoseconds since 1970 have too many digits to be converted before they are divided.
  const each = unit === 2 ? 1000n : 1_000_000n;
  return Number((ticks as bigint) / each) + Number((ticks as bigint) % each) / Number(each);
}

/** The dtype of a vector without its nulls, and how it is read. `undefined` leaves that to its `get`. */
function readingOf({ type, data: [{ values, dictionary }] }: ArrowVector): [DType, Read?] {
  const { typeId, scale = 0 } = type;
  if (typeId === DICTIONARY && dictionary) return readingOf(dictionary);
  if (typeId === INT || typeId === FLOAT) return [dtypeOfData(values) as DType, readPlain];
  if (typeId === BOOL) return ['bool', readBits];
  if (typeId === DECIMAL) return ['float64', readEach((chunk, i) => decimalAt(chunk, i, scale))];
  if (![DATE, TIME, TIMESTAMP, DURATION].includes(typeId)) return ['generic'];
  return ['float64', readEach((chunk, i) => millisecondsOf((chunk.values as Int32Array)[i], type))];
}

/** Overwrites the nulls among the elements that have just been read. */
function markNulls(chunk: ArrowChunk, missing: unknown, ...copy: Parameters<Column['copy']>): void {
  const { nullCount, nullBitmap: bits, offset } = chunk;
  const [start, count, to, at] = copy;
  if (nullCount === 0 || !bits?.length) return;
  for (let i = 0; i < count; i++) if (!bitAt(bits, offset + start + i)) to[at + i] = missing;
}

/** The number of the first chunk that ends after `position`. */
function chunkAt(ends: readonly number[], position: number): number {
  let low = 0;
  for (let high = ends.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (ends[middle] > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Gets `n` elements of a chunk, from its number `own` on, which follow `done` others. */
type VisitPart = (chunk: ArrowChunk, own: number, n: number, done: number) => void;

/** Makes the function that visits the part that each chunk has of a span of the vector. */
function partsOf(
  caller: string,
  { data: chunks, type }: ArrowVector,
): (start: number, count: number, visit: VisitPart) => void {
  const hasOneEach = [DICTIONARY, INT, FLOAT, DECIMAL, DATE, TIME, TIMESTAMP, DURATION].includes(
    type.typeId,
  );
  const ends: number[] = [];
  for (const chunk of chunks) ends.push((ends.at(-1) ?? 0) + chunk.length);
  return (start, count, visit) => {
    for (let done = 0, n = 0; done < count; done += n) {
      const number = chunkAt(ends, start + done);
      const chunk = chunks[number];
      const own = start + done - ends[number] + chunk.length;
      n = Math.min(count - done, chunk.length - own);
      const least = hasOneEach && chunk.nullCount === 0 ? chunk.length : 0;
      if (chunk.values) checkAttached(caller, 'an Arrow vector', chunk.values as Data, least);
      visit(chunk, own, n, done);
    }
  };
}

/** The chunks of a vector as one column of `dtype`, with `missing` for each null. */
function columnOf(
  caller: string,
  vector: ArrowVector,
  dtype: DType,
  read: Read | undefined,
  missing: unknown,
): Column {
  const tables = new Map<ArrowVector, Data>();
  const lookUp: Read = ({ values, dictionary }, start, count, to, at) => {
    const own = dictionary as ArrowVector;
    const table =
      tables.get(own) ?? readColumn(caller, dtype, columnOf(caller, own, dtype, read, missing));
    tables.set(own, table);
    for (let i = 0; i < count; i++) {
      const value = table[Number((values as Int32Array)[start + i])] ?? missing;
      (to as unknown[])[at + i] = dtype === 'generic' ? (value ?? null) : value;
    }
  };
  const forEachPart = partsOf(caller, vector);
  return {
    length: vector.length,
    copy: (start, count, to, at) =>
      forEachPart(start, count, (chunk, own, n, done) => {
        const readChunk = chunk.dictionary ? lookUp : read;
        if (readChunk) readChunk(chunk, own, n, to, at + done);
        else
          for (let i = 0; i < n; i++)
            (to as unknown[])[at + done + i] = vector.get(start + done + i);
        markNulls(chunk, missing, own, n, to, at + done);
      }),
  };
}

/** Whether a chunk's buffers reach to its end. Those of one that ends in nulls need not. */
function isWhole(
  { values, dictionary, nullCount, nullBitmap, offset, length }: ArrowChunk,
  isBits: boolean,
): boolean {
  const reaches = (bits: Uint8Array): boolean => 8 * bits.length >= offset + length;
  if (dictionary || (nullCount > 0 && nullBitmap?.length && !reaches(nullBitmap))) return false;
  return isBits ? reaches(values as Uint8Array) : (values as TypedArray).length >= length;
}

/** Where the plain numbers or the booleans of a vector lie, and its validity bitmaps. */
function storageOf(caller: string, vector: ArrowVector, dtype: DType) {
  const isBits = dtype === 'bool';
  if (!vector.data.every((chunk) => isWhole(chunk, isBits))) return undefined;
  const forEachPart = partsOf(caller, vector);
  const segmentsBy =
    (locate: (chunk: ArrowChunk, own: number) => Omit<Segment, 'length'>): Stored['segments'] =>
    (start, count) => {
      const segments: Segment[] = [];
      forEachPart(start, count, (chunk, own, length) =>
        segments.push({ length, ...locate(chunk, own) }),
      );
      return segments;
    };
  return {
    type: isBits ? ('bit' as const) : dtype,
    segments: segmentsBy(({ values, offset }, own) => ({
      offset: isBits ? offset + own : own,
      buffer: values as TypedArray,
    })),
    validity: segmentsBy(({ nullCount, nullBitmap, offset }, own) => ({
      offset: offset + own,
      buffer: nullCount > 0 && nullBitmap?.length ? nullBitmap : undefined,
    })),
  };
}

export function fromArrow(caller: string, vector: ArrowVector): NDArray | Encoded {
  const { data: chunks, length } = vector;
  const nullable = chunks.some((chunk) => chunk.nullCount || chunk.dictionary?.nullCount);
  const [own, read] = readingOf(vector);
  const layout = { shape: [length], strides: [1], offset: 0, order: 'row-major' } as const;
  const whole = chunks.find((chunk) => chunk.length === length && !chunk.dictionary);
  const { typeId, precision } = (chunks[0].dictionary ?? vector).type;
  const isHalf = typeId === FLOAT && precision === 0;
  if (whole && read === readPlain && !nullable && !isHalf)
    return new NDArray(own, whole.values as Data, [length], [1], 0, 'row-major', { caller });
  const storage = read === readPlain || own === 'bool' ? storageOf(caller, vector, own) : undefined;
  // The values alone, with whatever lies under the nulls.
  const numbers = storage && { type: storage.type, segments: storage.segments };
  const column = (dtype: DType, how: Read | undefined, missing: unknown, stored?: Stored): Column =>
    Object.assign(columnOf(caller, vector, dtype, how, missing), { stored });
  if (isHalf) {
    const stored = nullable ? storage && { ...storage, missing: FLOAT16_NAN } : numbers;
    const data = column(own, read, FLOAT16_NAN, stored);
    return { ...layout, dtype: own, data, meaning: 'float16' };
  }
  if (nullable && isBig(own)) {
    const readBigints = readEach(({ values }, i) => (values as BigInt64Array)[i]);
    const values = column(own, read, 0n, numbers);
    const bitmap = storage && { type: 'bit' as const, segments: storage.validity };
    const present = column('bool', readPresent, 0, bitmap);
    const data = {
      ...column('generic', readBigints, null),
      integers: { dtype: own, values, present },
    };
    return { ...layout, dtype: 'generic', data };
  }
  const isKept = !nullable || own === 'float32' || own === 'generic';
  const dtype = isKept ? own : own === 'bool' ? 'generic' : 'float64';
  const missing = dtype === 'generic' ? null : NaN;
  return { ...layout, dtype, data: column(dtype, read, missing, nullable ? storage : numbers) };
}

/** A stretch of a dictionary vector: the element at `i` is `values.get(codes[i])`, unless it is null. */
export interface DictionaryChunk {
  readonly length: number;
  /** Arrow's own buffer, which may be longer. The code of a null is arbitrary, and may be out of range. */
  readonly codes: Exclude<Data, unknown[]>;
  /** Chunks that share a dictionary have the same object here. It is an array like any other vector. */
  readonly values: ArrowVector;
  /** Writes `code` into `to`, from `at` on, at the place of each null. */
  markNulls(code: number, to: NumberArray, at: number): void;
}

/** The chunks of a dictionary vector, in order, with nothing decoded. `undefined` for any other value. */
export function dictionaryChunksOf(value: unknown): DictionaryChunk[] | undefined {
  if (!isArrowVector(value) || value.type.typeId !== DICTIONARY) return undefined;
  return value.data.map((chunk) => ({
    length: chunk.length,
    codes: chunk.values as NumberArray,
    values: chunk.dictionary as ArrowVector,
    markNulls: (code, to, at) => markNulls(chunk, code, 0, chunk.length, to, at),
  }));
}

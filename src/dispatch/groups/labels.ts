/** Turns one array of labels into codes. */
import { addresser, axesOf, forEachPoint, mergeAxes, unitAxis } from '../../core/axes.js';
import { holdsNumbers, isBig, isFloat, type NumberArray } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import {
  type DictionaryChunk,
  dictionaryChunksOf,
  isArrowVector,
} from '../../core/interop/arrow.js';
import { type Expression, isColumn } from '../../core/lazy/expression.js';
import { checkHeap, MOST_GENERIC } from '../../core/limits.js';
import { allocate } from '../../core/memory.js';
import { withArena } from '../../kernels/groups/arena.js';
import { Numbering, RUN } from '../../kernels/groups/numbering.js';
import { ValueNumbering } from '../../kernels/groups/values.js';
import { elementReaderOf } from '../read/element.js';
import { expressionOf, type Input, toInput } from '../read/input.js';
import { runReaderOf } from '../read/reader.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';
import { takeSpare } from './spares.js';

/** Labels as codes, in order of first appearance, and the label of each code. */
export interface Coded {
  readonly codes: Int32Array;
  readonly keys: unknown[];
}

/** The heap that a key takes while its lists are being enlarged, with and without an entry in a `Map`. */
export const KEY_BYTES = { numeric: 64, mapped: 128 };

/** Makes the check that there is room for so many keys. */
export function countCheck(caller: string, bytes: number): (count: number) => void {
  return (count) => {
    if (count > MOST_GENERIC)
      throw wrongValue(caller, 'the different labels', 'at most 2^25', count);
    checkHeap(caller, 'the different labels', count * bytes);
  };
}

/** Reads the `n` labels from position `at`, which lie `strides` apart from `start`, and writes their codes. */
type Encode = (n: number, strides: Offsets, start: Offsets, at: number) => void;

/** Visits all the positions of a source in row-major order, a run at a time. */
function forEachRunInOrder({ shape, leaves }: Source, encode: Encode): void {
  const strides = leaves.map((leaf) => leaf.strides);
  const axes = mergeAxes(axesOf(shape, strides, shape.keys()));
  const inner = axes.pop() ?? unitAxis(leaves.length);
  const offsets = leaves.map((leaf) => leaf.offset);
  let at = 0;
  forEachPoint(axes, offsets, (start) => {
    for (let done = 0, n = 0; done < inner.size; done += n, at += n) {
      n = Math.min(RUN, inner.size - done);
      encode(n, inner.strides, moved(start, inner.strides, done), at);
    }
  });
}

/** Makes the function that copies a run of elements, as they are, to `to` from `at` on. */
function copierOf(
  source: Source,
  labels: Expression,
  to: unknown[] | BigInt64Array,
): (n: number, strides: Offsets, start: Offsets) => void {
  const read = elementReaderOf(source, labels);
  return (n, strides, start) => {
    const data = labels.kind === 'leaf' && strides[0] === 1 ? labels.data : undefined;
    if (data && isColumn(data)) return data.copy(start[0], n, to, 0);
    if (ArrayBuffer.isView(data))
      return (to as BigInt64Array).set((data as BigInt64Array).subarray(start[0], start[0] + n));
    const place = [...start];
    for (let i = 0; i < n; i++) {
      to[i] = read(place);
      for (let operand = 0; operand < place.length; operand++) place[operand] += strides[operand];
    }
  };
}

function valueEncoder(
  source: Source,
  labels: Expression,
  numbering: ValueNumbering,
  codes: Int32Array,
): Encode {
  const run: unknown[] = Array(Math.min(RUN, codes.length)).fill(undefined);
  const copy = copierOf(source, labels, run);
  return (n, strides, start, at) => {
    if (labels.kind === 'leaf' && Array.isArray(labels.data) && strides[0] === 1)
      return numbering.values(n, labels.data, start[0], codes, at);
    copy(n, strides, start);
    numbering.values(n, run, 0, codes, at);
  };
}

function bigintEncoder(
  source: Source,
  labels: Expression,
  numbering: Numbering,
  codes: Int32Array,
): Encode {
  const { buffer, byteOffset, length } = numbering.floats;
  const run = new BigInt64Array(buffer, byteOffset, length);
  const copy = copierOf(source, labels, run);
  return (n, strides, start, at) => {
    copy(n, strides, start);
    numbering.encode('pairs', n, codes, at);
  };
}

function numberEncoder(
  source: Source,
  labels: Expression,
  numbering: Numbering,
  codes: Int32Array,
): Encode {
  const { dtype } = labels;
  const data = labels.kind === 'leaf' && !isFloat(dtype) && dtype !== 'bool' && labels.data;
  const read = runReaderOf(source, labels);
  return (n, strides, start, at) => {
    if (ArrayBuffer.isView(data) && strides[0] === 1) {
      // A large uint32 wraps round here, and is still like no other.
      numbering.words.set((data as NumberArray).subarray(start[0], start[0] + n));
      return numbering.encode('integers', n, codes, at);
    }
    read(n, strides, start, numbering.floats, 0);
    numbering.encode('floats', n, codes, at);
  };
}

/** Makes the function that gives the label at a row-major position. */
function labelReaderOf(source: Source, labels: Expression): (position: number) => unknown {
  const read = elementReaderOf(source, labels);
  const addressers = source.leaves.map(addresser);
  const place = addressers.map(() => 0);
  return (position) => {
    for (let i = 0; i < place.length; i++) place[i] = addressers[i](position);
    return read(place);
  };
}

function codeArray(caller: string, input: Input, codes: Int32Array): unknown[] {
  const labels = expressionOf(input);
  const source = sourceOf(caller, input.shape, [labels]);
  return whileReading(source, () => {
    if (!holdsNumbers(labels.dtype) && !isBig(labels.dtype)) {
      const numbering = new ValueNumbering(countCheck(caller, KEY_BYTES.mapped));
      forEachRunInOrder(source, valueEncoder(source, labels, numbering, codes));
      return numbering.keys;
    }
    return withArena(codes.length, (arena) => {
      const numbering = new Numbering(arena, codes.length, countCheck(caller, KEY_BYTES.numeric));
      const encoder = isBig(labels.dtype) ? bigintEncoder : numberEncoder;
      forEachRunInOrder(source, encoder(source, labels, numbering, codes));
      return numbering.firsts.map(labelReaderOf(source, labels));
    });
  });
}

/** Replaces numbers with codes. `table` has the code of each number, or -1 until `codeOf` has been asked. */
function recode(codes: Int32Array, table: Int32Array, codeOf: (number: number) => number): void {
  for (let i = 0; i < codes.length; i++) {
    const number = codes[i];
    if (table[number] < 0) table[number] = codeOf(number);
    codes[i] = table[number];
  }
}

/** Each value of a dictionary is looked at once, and only if it is used. */
function codeDictionary(caller: string, chunks: DictionaryChunk[], codes: Int32Array): unknown[] {
  const numbering = new ValueNumbering(countCheck(caller, KEY_BYTES.mapped));
  const recoders = new Map<unknown, (codes: Int32Array) => void>();
  let at = 0;
  for (const { length, codes: own, values, markNulls } of chunks) {
    if (!recoders.has(values)) {
      const input = toInput(caller, 'labels', values);
      const expression = expressionOf(input);
      const labelAt = labelReaderOf(sourceOf(caller, input.shape, [expression]), expression);
      const table = new Int32Array(values.length + 1).fill(-1);
      const isNull = (i: number): boolean =>
        i === values.length || (values.nullCount > 0 && values.get(i) === null);
      const codeOf = (i: number): number => numbering.codeOf(isNull(i) ? null : labelAt(i));
      recoders.set(values, (part) => recode(part, table, codeOf));
    }
    const part = codes.subarray(at, at + length);
    if (typeof own[0] === 'bigint') for (let i = 0; i < length; i++) part[i] = Number(own[i]);
    else part.set((own as NumberArray).subarray(0, length));
    markNulls(values.length, part, 0);
    recoders.get(values)?.(part);
    at += length;
  }
  return numbering.keys;
}

/** The nulls of a numeric Arrow vector have been read as NaN. This gives them the key `null`. */
function restoreNulls(caller: string, vector: unknown, { codes, keys }: Coded): unknown[] {
  const nan = isArrowVector(vector) && vector.nullCount > 0 ? keys.findIndex(Number.isNaN) : -1;
  if (nan < 0 || !isArrowVector(vector)) return keys;
  for (let i = 0; i < codes.length; i++)
    if (codes[i] === nan && vector.get(i) === null) codes[i] = keys.length;
  const restored: unknown[] = [];
  const table = allocate(caller, 'int32', keys.length + 1).fill(-1);
  recode(codes, table, (code) => restored.push(code < keys.length ? keys[code] : null) - 1);
  return restored;
}

/** The codes of `input`, which is what `toInput` made of `given`. */
export function codeLabels(caller: string, input: Input, given: unknown): Coded {
  const codes = takeSpare(caller, 'int32', input.length);
  if (input.length === 0) return { codes, keys: [] };
  const chunks = dictionaryChunksOf(given);
  if (chunks) return { codes, keys: codeDictionary(caller, chunks, codes) };
  return {
    codes,
    keys: restoreNulls(caller, given, { codes, keys: codeArray(caller, input, codes) }),
  };
}

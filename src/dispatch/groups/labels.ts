/** Turns one array of labels into codes. */
import { addresser, axesOf, forEachPoint, mergeAxes, unitAxis } from '../../core/axes.js';
import { holdsNumbers, type NumberArray } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import {
  type DictionaryChunk,
  dictionaryChunksOf,
  isArrowVector,
} from '../../core/interop/arrow.js';
import { type Expression, isColumn } from '../../core/lazy/expression.js';
import { checkHeap, MOST_GENERIC } from '../../core/limits.js';
import { allocate } from '../../core/memory.js';
import { lengthOf, type Shape } from '../../core/shape.js';
import { runNumbering } from '../../kernels/engine/groups.js';
import { ValueNumbering } from '../../kernels/groups/values.js';
import { allocateUncleared } from '../destination.js';
import { elementReaderOf } from '../read/element.js';
import { expressionOf, type Input, toInput } from '../read/input.js';
import { runReaderOf } from '../read/reader.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';
import { readingInOrder } from './reading.js';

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

/** The most labels that the plain kernel reads at once. */
const RUN = 4096;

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

/** Makes the function that gives a run of labels, as they are: a list, and where they start in it. */
function runsOf(
  source: Source,
  labels: Expression,
): (n: number, strides: Offsets, start: Offsets) => [ArrayLike<unknown>, number] {
  const length = Math.min(RUN, lengthOf(source.shape));
  if (holdsNumbers(labels.dtype) && labels.dtype !== 'bool') {
    const [read, numbers] = [runReaderOf(source, labels), new Float64Array(length)];
    return (n, strides, start) => {
      read(n, strides, start, numbers, 0);
      return [numbers, 0];
    };
  }
  const read = elementReaderOf(source, labels);
  const run: unknown[] = Array(length).fill(undefined);
  return (n, strides, start) => {
    const data =
      labels.kind === 'leaf' && labels.dtype === 'generic' && strides[0] === 1 && labels.data;
    if (Array.isArray(data)) return [data, start[0]];
    if (data && isColumn(data)) data.copy(start[0], n, run, 0);
    else for (let i = 0; i < n; i++) run[i] = read(moved(start, strides, i));
    return [run, 0];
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

/** The different labels, if an engine finds them. Without `codes` to write, all have to be small whole numbers. */
function codeFast(source: Source, labels: Expression, codes?: Int32Array): unknown[] | undefined {
  const { caller, shape } = source;
  const fast = readingInOrder(source, labels);
  if (!fast) return undefined;
  const room = allocateUncleared(caller, 'int32', Math.min(lengthOf(shape), MOST_GENERIC + 1));
  const firsts = runNumbering(fast, labels, room as Int32Array, codes);
  if (!firsts) return undefined;
  countCheck(caller, KEY_BYTES.numeric)(firsts.length);
  const labelAt = labelReaderOf(source, labels);
  const keys: unknown[] = [];
  for (let code = 0; code < firsts.length; code++) keys.push(labelAt(firsts[code]));
  return keys;
}

function codePlain(source: Source, labels: Expression, codes: Int32Array): unknown[] {
  const numbering = new ValueNumbering(countCheck(source.caller, KEY_BYTES.mapped));
  const runAt = runsOf(source, labels);
  forEachRunInOrder(source, (n, strides, start, at) =>
    numbering.values(n, ...runAt(n, strides, start), codes, at),
  );
  return numbering.keys;
}

/** The codes of the values of an expression. */
export function codeValues(caller: string, shape: Shape, labels: Expression): Coded {
  const codes = allocateUncleared(caller, 'int32', lengthOf(shape)) as Int32Array;
  if (codes.length === 0) return { codes, keys: [] };
  const source = sourceOf(caller, shape, [labels]);
  const keys = whileReading(
    source,
    () => codeFast(source, labels, codes) ?? codePlain(source, labels, codes),
  );
  return { codes, keys };
}

/** The different labels in order of first appearance, if they are all small whole numbers and an engine finds them. */
export function findSmallLabels(caller: string, input: Input): number[] | undefined {
  const labels = expressionOf(input);
  const source = sourceOf(caller, input.shape, [labels]);
  return whileReading(source, () => codeFast(source, labels)) as number[] | undefined;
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
  const chunks = input.length > 0 && dictionaryChunksOf(given);
  if (chunks) {
    const codes = allocateUncleared(caller, 'int32', input.length) as Int32Array;
    return { codes, keys: codeDictionary(caller, chunks, codes) };
  }
  const coded = codeValues(caller, input.shape, expressionOf(input));
  return { codes: coded.codes, keys: restoreNulls(caller, given, coded) };
}

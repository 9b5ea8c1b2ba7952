/** Turns one array of labels into codes. */
import { addresser, type Walk } from '../../core/axes.js';
import { holdsNumbers, type NumberArray } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import {
  type DictionaryChunk,
  dictionaryChunksOf,
  isArrowVector,
} from '../../core/interop/arrow.js';
import { type Source, sourceOf, whileReading } from '../../core/lazy/source.js';
import { checkHeap, MOST_GENERIC } from '../../core/limits.js';
import { allocate } from '../../core/memory.js';
import { contiguousStrides, lengthOf } from '../../core/shape.js';
import { runNumbering } from '../../kernels/engine/groups.js';
import { LEAST_FOR_ENGINE, type Reading, readingOf } from '../../kernels/engine/plans.js';
import { MOST_IN_TABLE, ValueNumbering } from '../../kernels/groups/values.js';
import { allocateUncleared } from '../destination.js';
import { forEachRun, sweepOf } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { expressionOf, type Input, toInput } from '../read/input.js';
import { runReaderOf } from '../read/reader.js';

/** Labels as codes, in order of first appearance, and the label of each code. */
export interface Coded {
  readonly codes: Int32Array;
  readonly keys: unknown[];
}

/** The heap that a key takes while its lists are being enlarged, with and without an entry in a `Map`. */
const [MAPPED_KEY_BYTES, NUMERIC_KEY_BYTES] = [128, 64];

/** The most labels that the plain kernel reads at once. */
const RUN = 4096;

/** Throws unless the heap can hold so many keys. */
export function checkKeyCount(caller: string, count: number, hasMapped = true): void {
  if (count > MOST_GENERIC) throw wrongValue(caller, 'the different labels', 'at most 2^25', count);
  const bytes = count * (hasMapped ? MAPPED_KEY_BYTES : NUMERIC_KEY_BYTES);
  checkHeap(caller, 'the different labels', bytes);
}

/** A numbering for about `length` labels. */
function numberingOf(caller: string, length: number): ValueNumbering {
  return new ValueNumbering(caller, length, (count, hasMapped) =>
    checkKeyCount(caller, count, hasMapped),
  );
}

/** Goes through a source in row-major order. The last operand is the position, and so the place of its code. */
function sweepInOrder(source: Source): Walk {
  const { shape } = source;
  return sweepOf(source, { shape, strides: contiguousStrides(shape), offset: 0 });
}

/** An engine's reading of a source in that order. `undefined` where the plain kernels have to run, or will be done sooner. */
export function readingInOrder(source: Source): Reading | undefined {
  if (lengthOf(source.shape) < LEAST_FOR_ENGINE) return undefined;
  return readingOf(source, sweepInOrder(source));
}

/** Makes the function that gives the label at a row-major position. */
function labelReaderOf(source: Source): (position: number) => unknown {
  const read = elementReaderOf(source, source.roots[0]);
  const addressers = source.leaves.map(addresser);
  const place = addressers.map(() => 0);
  return (position) => {
    for (let i = 0; i < place.length; i++) place[i] = addressers[i](position);
    return read(place);
  };
}

/** The different labels, if an engine finds them. Without `codes` to write, all have to be small whole numbers. */
export function numberFast(source: Source, codes?: Int32Array): unknown[] | undefined {
  const { caller, shape } = source;
  const reading = readingInOrder(source);
  if (!reading) return undefined;
  const buffer = allocateUncleared(
    caller,
    'int32',
    Math.min(lengthOf(shape), (codes ? MOST_GENERIC : MOST_IN_TABLE) + 1),
  );
  const firsts = runNumbering(reading, buffer as Int32Array, codes);
  if (!firsts) return undefined;
  checkKeyCount(caller, firsts.length, false);
  const labelAt = labelReaderOf(source);
  const keys: unknown[] = [];
  for (let code = 0; code < firsts.length; code++) keys.push(labelAt(firsts[code]));
  return keys;
}

function numberPlainly(source: Source, codes: Int32Array): unknown[] {
  const [labels] = source.roots;
  const numbering = numberingOf(source.caller, codes.length);
  const sweep = sweepInOrder(source);
  const { strides } = sweep.run;
  const items = labels.kind === 'leaf' && labels.data;
  const read = holdsNumbers(labels.dtype) && labels.dtype !== 'bool' && runReaderOf(source, labels);
  const numbers = new Float64Array(Math.min(RUN, codes.length));
  const labelAt = labelReaderOf(source);
  forEachRun(sweep, RUN, (start, n) => {
    const at = start[source.leaves.length];
    if (read) {
      read(n, strides, start, numbers, 0);
      numbering.encode(n, numbers, 1, 0, codes, at);
    } else if (Array.isArray(items)) numbering.encode(n, items, strides[0], start[0], codes, at);
    else for (let i = at; i < at + n; i++) codes[i] = numbering.codeOf(labelAt(i));
  });
  return numbering.keys;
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
function numberDictionary(caller: string, chunks: DictionaryChunk[], codes: Int32Array): unknown[] {
  const numbering = numberingOf(caller, 0);
  const recoders = new Map<unknown, (codes: Int32Array) => void>();
  let at = 0;
  for (const { length, codes: own, values, markNulls } of chunks) {
    if (!recoders.has(values)) {
      const input = toInput(caller, 'labels', values);
      const labelAt = labelReaderOf(sourceOf(caller, input.shape, [expressionOf(input)]));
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
function restoreNulls(
  caller: string,
  given: unknown,
  codes: Int32Array,
  keys: unknown[],
): unknown[] {
  if (!isArrowVector(given) || given.nullCount === 0) return keys;
  const nan = keys.findIndex(Number.isNaN);
  if (nan < 0) return keys;
  for (let i = 0; i < codes.length; i++)
    if (codes[i] === nan && given.get(i) === null) codes[i] = keys.length;
  const restored: unknown[] = [];
  const table = allocate(caller, 'int32', keys.length + 1).fill(-1);
  recode(codes, table, (code) => restored.push(code < keys.length ? keys[code] : null) - 1);
  return restored;
}

/** The codes of `x`. `given` is what the user passed for it, which may be an Arrow vector. */
export function codeLabels(caller: string, x: Input, given?: unknown): Coded {
  const codes = allocateUncleared(caller, 'int32', x.length) as Int32Array;
  if (codes.length === 0) return { codes, keys: [] };
  const chunks = dictionaryChunksOf(given);
  if (chunks) return { codes, keys: numberDictionary(caller, chunks, codes) };
  const source = sourceOf(caller, x.shape, [expressionOf(x)]);
  const keys =
    numberFast(source, codes) ?? whileReading(source, () => numberPlainly(source, codes));
  return { codes, keys: restoreNulls(caller, given, codes, keys) };
}

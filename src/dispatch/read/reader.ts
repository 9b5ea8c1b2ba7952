/**
 * How JavaScript code gets its data, whatever the input: as float64 a run at a time, or as it is an
 * element at a time.
 */

import { forEachPlace, type Offsets, walkOf } from '../../core/axes.js';
import type { Data } from '../../core/dtypes.js';
import {
  constantOf,
  type Expression,
  isColumn,
  isExact,
  type Leaf,
} from '../../core/lazy/expression.js';
import type { Source } from '../../core/lazy/source.js';
import { runEvaluation } from '../../kernels/engine/elements.js';
import { elementReaderOf, type ReadElement } from './element.js';
import { leafReaderOf } from './leaf.js';
import { loopsOf, type ReadRun } from './loops.js';
import { conditionsOf, isGuarded, type Selection } from './selection.js';

/** Where a run goes beside its first value. */
export interface Beside {
  /** A buffer for each further value of the selection, written from the same place on. */
  readonly others?: readonly Float64Array[] | undefined;
  /** Receives the place in the run of each element that was kept. */
  readonly indices?: Int32Array | undefined;
}

export interface Reader {
  /** Whether the mask or `skipNaN` may leave positions out. */
  readonly filtered: boolean;
  /** Where the first value is a plain or typed array that holds its elements just as `element` gives them. */
  readonly stored: { readonly data: Data; readonly operand: number } | undefined;
  /** The first value, whether or not it takes part. */
  readonly element: ReadElement;
  /** Whether the mask lets a position take part. */
  isUnmasked(at: Offsets): boolean;
  /** Reads every position of a run, and marks in `valid` those that take part. The others are arbitrary. */
  read(...run: [...Parameters<ReadRun>, valid: Uint8Array, others?: Beside['others']]): void;
  /** Reads the positions of a run that take part, and returns how many they are. */
  readKept(...run: [...Parameters<ReadRun>, beside?: Beside]): number;
}

/** From this length, a run repays a plan of its own. */
const LONG_RUN = 1024;

const NO_VALUES = /* @__PURE__ */ new Float64Array(0);
const NO_MARKS = /* @__PURE__ */ new Uint8Array(0);

function leafRunReader(source: Source, leaf: Leaf): ReadRun {
  const operand = source.operandOf(leaf);
  const read = leafReaderOf(source.caller, source.leaves[operand]);
  return (n, strides, start, to, at) => read(n, strides[operand], start[operand], to, at);
}

/** A run of elements that are computed one by one. Those that fail `isWanted` are NaN, and not looked at. */
function exactRunReader(read: ReadElement, isWanted?: (at: Offsets) => boolean): ReadRun {
  return (n, strides, start, to, at) =>
    forEachPlace(n, strides, start, (place, i) => {
      to[at + i] = !isWanted || isWanted(place) ? Number(read(place)) : NaN;
    });
}

/** Reads an expression on the plain kernels. */
export function plainRunReaderOf(source: Source, expression: Expression): ReadRun {
  if (expression.kind === 'leaf') return leafRunReader(source, expression);
  if (isExact(expression)) return exactRunReader(elementReaderOf(source, expression, true));
  return loopsOf(expression, (end) => leafRunReader(source, end as Leaf));
}

/** Reads an expression: a long run on a compiled engine, where one can, and else on the plain kernels. */
export function runReaderOf(source: Source, expression: Expression): ReadRun {
  const plain = plainRunReaderOf(source, expression);
  if (expression.kind === 'leaf') return plain;
  const { length } = source.leaves;
  return (n, strides, start, to, at) => {
    if (n >= LONG_RUN) {
      // The last operand is the place in `to`.
      const run = { size: n, strides: [...strides.slice(0, length), 1] };
      const walk = walkOf([], [run], [...start.slice(0, length), at]);
      if (runEvaluation({ ...source, roots: [expression] }, walk, { dtype: 'float64', data: to }))
        return;
    }
    plain(n, strides, start, to, at);
  };
}

/** Moves to the front of `n` values those that are `valid`, and returns how many they are. */
function compact(n: number, values: Float64Array, at: number, valid: Uint8Array): number {
  let kept = 0;
  for (let i = 0; i < n; i++) {
    values[at + kept] = values[at + i];
    kept += valid[i];
  }
  return kept;
}

/** Makes a value when it is first asked for. A call uses few of the ways to read. */
function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

export function readerOf(source: Source, { values, mask, skipNaN, numeric }: Selection): Reader {
  const [first = constantOf(NaN)] = values;
  const filtered = Boolean(mask || skipNaN);
  const element = once(() => elementReaderOf(source, first, numeric));
  // A later condition is not asked about a position that an earlier one has left out.
  const conditions = mask ? conditionsOf(mask) : [];
  const tests = once(() => conditions.map((condition) => elementReaderOf(source, condition, true)));
  const isUnmasked = (at: Offsets): boolean => !mask || tests().every((test) => test(at));
  const readMask = once(() =>
    conditions.slice(1).some(isGuarded)
      ? exactRunReader(() => 1, isUnmasked)
      : runReaderOf(source, mask as Expression),
  );
  const readers = once(() =>
    values.map((value) =>
      mask && isGuarded(value)
        ? exactRunReader(elementReaderOf(source, value, true), isUnmasked)
        : runReaderOf(source, value),
    ),
  );
  // For what is read only to see which positions take part.
  let unasked = NO_VALUES;
  let kept = NO_MARKS;

  const read: Reader['read'] = (n, strides, start, to, at, valid, others) => {
    if (filtered && unasked.length < n) unasked = new Float64Array(n);
    if (valid.length > 0) valid.fill(1, 0, n);
    for (let k = 0; k < values.length; k++) {
      const own = k === 0 ? to : others?.[k - 1];
      const into = own ?? unasked;
      const place = own ? at : 0;
      if (own || skipNaN) readers()[k](n, strides, start, into, place);
      if (skipNaN) for (let i = 0; i < n; i++) valid[i] &= +!Number.isNaN(into[place + i]);
    }
    if (!mask) return;
    readMask()(n, strides, start, unasked, 0);
    for (let i = 0; i < n; i++) valid[i] &= +(Math.abs(unasked[i]) > 0);
  };

  const readKept: Reader['readKept'] = (n, strides, start, to, at, beside) => {
    if (filtered && kept.length < n) kept = new Uint8Array(n);
    read(n, strides, start, to, at, kept, beside?.others);
    if (!filtered) return n;
    const { others = [], indices } = beside ?? {};
    for (let i = 0, count = 0; indices && i < n; i++) if (kept[i]) indices[count++] = i;
    for (const other of others) compact(n, other, at, kept);
    return compact(n, to, at, kept);
  };

  const isStored =
    first.kind === 'leaf' && !isColumn(first.data) && !(numeric && first.dtype === 'generic');
  return {
    filtered,
    stored: isStored ? { data: first.data as Data, operand: source.operandOf(first) } : undefined,
    element: (at) => element()(at),
    isUnmasked,
    read,
    readKept,
  };
}

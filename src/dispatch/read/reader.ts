/**
 * How JavaScript code gets its data, whatever the input: as float64 a run at a time, or as it is an
 * element at a time.
 */

import { unitAxis } from '../../core/axes.js';
import type { Data } from '../../core/dtypes.js';
import { type Expression, isColumn, isExact, type Leaf } from '../../core/lazy/expression.js';
import { runEvaluation } from '../../kernels/engine/elements.js';
import { elementReaderOf, type ReadElement } from './element.js';
import { leafReaderOf } from './leaf.js';
import { loopsOf, type ReadRun } from './loops.js';
import { conditionsOf, isGuarded, masked, type Selection } from './selection.js';
import type { Offsets, Source } from './source.js';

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
  /** Reads every position of a run. The first value is NaN where it is masked. */
  read(...run: [...Parameters<ReadRun>, beside?: Beside]): void;
  /** Reads the positions of a run that take part, and returns how many they are. */
  readKept(...run: [...Parameters<ReadRun>, beside?: Beside]): number;
}

/** From this length, a run repays a plan of its own. */
const LONG_RUN = 1024;

const NO_KEYS = /* @__PURE__ */ new Float64Array(0);

function leafRunReader(source: Source, leaf: Leaf): ReadRun {
  const operand = source.operandOf(leaf);
  const read = leafReaderOf(source.caller, source.leaves[operand]);
  return (n, strides, start, to, at) => read(n, strides[operand], start[operand], to, at);
}

/** A run of elements that are computed one by one. Those that fail `isWanted` are NaN, and not looked at. */
function exactRunReader(read: ReadElement, isWanted?: (at: Offsets) => boolean): ReadRun {
  return (n, strides, start, to, at) => {
    const place = [...start];
    for (let i = 0; i < n; i++) {
      to[at + i] = !isWanted || isWanted(place) ? Number(read(place)) : NaN;
      for (let operand = 0; operand < place.length; operand++) place[operand] += strides[operand];
    }
  };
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
      const axes = [unitAxis(length + 1), { size: n, strides: [...strides.slice(0, length), 1] }];
      const walk = { axes, offsets: [...start.slice(0, length), at] };
      if (runEvaluation(source, walk, expression, { dtype: 'float64', data: to })) return;
    }
    plain(n, strides, start, to, at);
  };
}

/** Moves to the front of `n` values those whose `keys` are truthy, or with `nan` are not NaN. */
function compact(
  n: number,
  values: Float64Array,
  at: number,
  keys: Float64Array,
  keysAt: number,
  nan: boolean,
): number {
  // Without a branch on the data: every element is written, and only one that is kept moves on.
  const least = nan ? -1 : 0;
  let kept = 0;
  for (let i = 0; i < n; i++) {
    const key = keys[keysAt + i];
    values[at + kept] = values[at + i];
    kept += Number(Math.abs(key) > least);
  }
  return kept;
}

/** Makes a value when it is first asked for. A call uses few of the ways to read. */
function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

export function readerOf(source: Source, { values, mask, skipNaN, numeric }: Selection): Reader {
  const [first] = values;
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
    values.map((value, i) =>
      mask && isGuarded(value)
        ? exactRunReader(elementReaderOf(source, value, true), isUnmasked)
        : runReaderOf(source, i === 0 ? masked(value, mask) : value),
    ),
  );
  let keys = NO_KEYS;

  const read: Reader['read'] = (n, strides, start, to, at, beside) => {
    const own = readers();
    own[0](n, strides, start, to, at);
    for (let i = 1; beside?.others && i < own.length; i++)
      own[i](n, strides, start, beside.others[i - 1], at);
  };

  const readKept: Reader['readKept'] = (n, strides, start, to, at, beside) => {
    read(n, strides, start, to, at, beside);
    if (!mask && !skipNaN) return n;
    if (skipNaN && values.length === 1 && !beside?.indices) return compact(n, to, at, to, at, true);
    if (keys.length < n) keys = new Float64Array(n);
    if (skipNaN) keys.set(to.subarray(at, at + n));
    else readMask()(n, strides, start, keys, 0);
    const { others = [], indices } = beside ?? {};
    for (let k = 1; skipNaN && k < values.length; k++) {
      // A NaN drops the position even in a value that was not asked for, which is read into `to` to see.
      const other = others[k - 1] ?? to;
      if (other === to) readers()[k](n, strides, start, to, at);
      for (let i = 0; i < n; i++) if (Number.isNaN(other[at + i])) keys[i] = NaN;
      if (other === to) to.set(keys.subarray(0, n), at);
    }
    for (let i = 0, kept = 0; indices && i < n; i++)
      if (skipNaN ? !Number.isNaN(keys[i]) : keys[i]) indices[kept++] = i;
    for (const other of others) compact(n, other, at, keys, 0, skipNaN === true);
    return compact(n, to, at, keys, 0, skipNaN === true);
  };

  const isStored =
    first.kind === 'leaf' && !isColumn(first.data) && !(numeric && first.dtype === 'generic');
  return {
    filtered: Boolean(mask || skipNaN),
    stored: isStored ? { data: first.data as Data, operand: source.operandOf(first) } : undefined,
    element: (at) => element()(at),
    isUnmasked,
    read,
    readKept,
  };
}

/** Joins the codes of several labels, and chooses and orders the groups. */
import { asElement, isMissing } from '../../core/cast.js';
import type { DType } from '../../core/dtypes.js';
import { describe, wrongKind } from '../../core/errors.js';
import { apply, constantOf, type Expression, leafOf } from '../../core/lazy/expression.js';
import { add, multiply } from '../../kernels/elements/arithmetic.js';
import { compareLabels, ValueNumbering } from '../../kernels/groups/values.js';
import { type Coded, codeValues, countCheck, KEY_BYTES } from './labels.js';

/** The code of each position, and for each array of labels, the label of each code. */
export interface Joined {
  readonly codes: Int32Array;
  readonly columns: readonly unknown[][];
}

function codesAsLeaf(data: Int32Array): Expression {
  return leafOf({ dtype: 'int32', data, shape: [data.length], strides: [1], offset: 0 });
}

/** The codes of the pairs that two codes make, as the digits of one number. It is below 2^53, and so exact. */
function joinPair(caller: string, { codes, columns }: Joined, more: Coded): Joined {
  const base = more.keys.length;
  const high = apply(multiply, [codesAsLeaf(codes), constantOf(base)], 'float64');
  const pairs = codeValues(
    caller,
    [codes.length],
    apply(add, [high, codesAsLeaf(more.codes)], 'float64'),
  );
  const numbers = pairs.keys as number[];
  countCheck(caller, KEY_BYTES.mapped)(numbers.length);
  return {
    codes: pairs.codes,
    columns: [
      ...columns.map((labels) => numbers.map((pair) => labels[Math.floor(pair / base)])),
      numbers.map((pair) => more.keys[pair % base]),
    ],
  };
}

/** Joins `count` arrays of labels, of which `codedAt` gives one at a time, so that few are held. */
export function joinLabels(
  caller: string,
  count: number,
  codedAt: (column: number) => Coded,
): Joined {
  const { codes, keys } = codedAt(0);
  let joined: Joined = { codes, columns: [keys] };
  for (let column = 1; column < count; column++) joined = joinPair(caller, joined, codedAt(column));
  return joined;
}

export function hasMissing({ columns }: Joined, code: number): boolean {
  return columns.some((labels) => isMissing(labels[code]));
}

/** Sorts codes by their first label, then by the next. */
export function sortCodes({ columns }: Joined, codes: number[]): number[] {
  return codes.sort((a, b) => {
    let order = 0;
    for (let i = 0; i < columns.length && order === 0; i++)
      order = compareLabels(columns[i][a], columns[i][b]);
    return order;
  });
}

/** A key as labels of `dtype` would hold it, so that 5 finds 5n, and 0.1 its float32. */
function asLabel(caller: string, key: unknown, dtype: DType): unknown {
  if (key instanceof Date && dtype !== 'generic')
    throw wrongKind(caller, 'each of keys', `a number, for labels of dtype ${dtype}`, key);
  const element = asElement(key, dtype, true);
  if (Number.isNaN(element)) return key;
  return dtype === 'bool' && (element === 0 || element === 1) ? element === 1 : element;
}

/** The label called `name` of a key for several. */
function partOf(caller: string, key: unknown, name: string): unknown {
  if (typeof key === 'object' && key !== null && name in key) return Reflect.get(key, name);
  throw wrongKind(caller, 'each of keys', `an object with a label for '${name}'`, key);
}

/** For each code, its place among the keys that are wanted, or -1. `names` are those of several labels. */
export function placesAmong(
  caller: string,
  wanted: readonly unknown[],
  { columns }: Joined,
  dtypes: readonly DType[],
  names: readonly string[] | undefined,
): Int32Array {
  // The keys are coded as labels that come before all the others, so each gets its place as its code.
  const { codes } = joinLabels(caller, columns.length, (column) => {
    const numbering = new ValueNumbering(countCheck(caller, KEY_BYTES.mapped));
    const found = columns[column];
    const own = new Int32Array(wanted.length + found.length);
    for (const [i, key] of wanted.entries()) {
      const label = names ? partOf(caller, key, names[column]) : key;
      own[i] = numbering.codeOf(asLabel(caller, label, dtypes[column]));
    }
    numbering.values(found.length, found, 0, own, wanted.length);
    return { codes: own, keys: numbering.keys };
  });
  const repeat = wanted.findIndex((_, i) => codes[i] !== i);
  if (repeat >= 0) {
    throw new RangeError(
      `${caller}: keys must all differ; got ${describe(wanted[repeat])} at ${codes[repeat]} and again at ${repeat}`,
    );
  }
  return codes.subarray(wanted.length).map((code) => (code < wanted.length ? code : -1));
}

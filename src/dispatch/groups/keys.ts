/** Joins the codes of several labels, and chooses and orders the groups. */
import { asElement, isMissing } from '../../core/cast.js';
import type { DType } from '../../core/dtypes.js';
import { describe, wrongKind } from '../../core/errors.js';
import { type Arena, withArena } from '../../kernels/groups/arena.js';
import { packPairs } from '../../kernels/groups/codes.js';
import { Numbering, RUN } from '../../kernels/groups/numbering.js';
import { compareLabels, ValueNumbering } from '../../kernels/groups/values.js';
import { type Coded, countCheck, KEY_BYTES } from './labels.js';
import { giveBack } from './spares.js';

/** The code of each position, and for each array of labels, the label of each code. */
export interface Joined {
  readonly codes: Int32Array;
  readonly columns: readonly unknown[][];
}

/** Replaces `codes` with those of the pairs that they make with `more`, and gives the two codes of each pair. */
function codePairs(
  caller: string,
  codes: Int32Array,
  count: number,
  more: Coded,
  arena: Arena,
): [first: number[], second: number[]] {
  const numbering = new Numbering(arena, codes.length, countCheck(caller, KEY_BYTES.mapped));
  const { firsts, words } = numbering;
  const width = more.keys.length;
  const fitsOneWord = count * width < 2 ** 31;
  const [before, beside] = [0, 1].map(() => arena.integers(Math.min(RUN, codes.length)));
  const first: number[] = [];
  for (let at = 0; at < codes.length; at += RUN) {
    const n = Math.min(RUN, codes.length - at);
    before.set(codes.subarray(at, at + n));
    beside.set(more.codes.subarray(at, at + n));
    if (fitsOneWord) {
      words.set(before);
      packPairs(arena, n, words, beside, width);
    } else {
      for (let i = 0; i < n; i++) {
        words[2 * i] = before[i];
        words[2 * i + 1] = beside[i];
      }
    }
    numbering.encode(fitsOneWord ? 'integers' : 'pairs', n, codes, at);
    while (first.length < firsts.length) first.push(before[firsts[first.length] - at]);
  }
  return [first, firsts.map((position) => more.codes[position])];
}

/** Joins `count` arrays of labels, of which `codedAt` gives one at a time, so that only two are held. */
export function joinLabels(
  caller: string,
  count: number,
  codedAt: (column: number) => Coded,
): Joined {
  const { codes, keys } = codedAt(0);
  let columns = [keys];
  for (let column = 1; column < count; column++) {
    const more = codedAt(column);
    const [first, second] = withArena(codes.length, (arena) =>
      codePairs(caller, codes, columns[0].length, more, arena),
    );
    giveBack('int32', more.codes);
    columns = columns.map((labels) => first.map((code) => labels[code]));
    columns.push(second.map((code) => more.keys[code]));
  }
  return { codes, columns };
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

/** Joins the codes of several labels, and chooses and orders the groups. */

import { asElement } from '../../core/cast.js';
import type { DType } from '../../core/dtypes.js';
import { describe, wrongKind } from '../../core/errors.js';
import { apply, constantOf, type Expression, leafOf } from '../../core/lazy/expression.js';
import { wrap } from '../../core/ndarray.js';
import type { Shape } from '../../core/shape.js';
import { add, multiply } from '../../kernels/elements/arithmetic.js';
import { runFolds } from '../../kernels/engine/folds.js';
import { outputsOf } from '../../kernels/engine/plans.js';
import { extremeFold } from '../../kernels/folds/extreme.js';
import { compareLabels } from '../../kernels/groups/values.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf, type Input } from '../read/input.js';
import { fastTermsOf, foldPlanOf } from '../reduce/folds/fast.js';
import { columnsFor } from '../reduce/folds/terms.js';
import { checkKeyCount, codeLabels } from './codes.js';

/** The code of each position, and for each array of labels, the label of each code. */
export interface Joined {
  readonly codes: Int32Array;
  readonly columns: readonly unknown[][];
}

/** Whole numbers below `base`, each of which stands for a label of one or more arrays. */
interface Digits {
  readonly values: Expression;
  readonly base: number;
  readonly labelsOf: readonly ((digit: number) => unknown)[];
}

/** Two digits then make a number below 2^53, which is exact. */
const LARGEST_BASE = 2 ** 26;

/** Stored integers that are small are digits as they are, and need no codes of their own. */
function integerDigitsOf(caller: string, x: Input): Digits | undefined {
  const labels = expressionOf(x);
  if (labels.kind !== 'leaf' || !/^u?int(8|16|32)$/.test(x.dtype)) return undefined;
  const selection = { values: [labels] };
  const terms = [extremeFold(-1), extremeFold(1)].map((fold) => ({ fold, selection }));
  const extremes = columnsFor(caller, 1, 2);
  const plan = foldPlanOf({ caller, x, dims: [...x.shape.keys()], kept: [] }, fastTermsOf(terms));
  if (!runFolds(plan, outputsOf(extremes))) return undefined;
  const [[least], [greatest]] = extremes;
  if (greatest >= LARGEST_BASE || least < 0) return undefined;
  return { values: labels, base: greatest + 1, labelsOf: [(digit) => digit] };
}

function digitsOf(shape: Shape, { codes, columns }: Joined): Digits {
  return {
    values: leafOf(wrap('int32', codes, shape, 'row-major')),
    base: columns[0].length,
    labelsOf: columns.map((labels) => (code) => labels[code]),
  };
}

/** The codes of the numbers that two digits make. */
function joinDigits(caller: string, shape: Shape, high: Digits, low: Digits): Joined {
  const { base } = low;
  const shifted = apply(multiply, [high.values, constantOf(base)], 'float64');
  const numbers = lazyOf(apply(add, [shifted, low.values], 'float64'), shape, 'row-major');
  const { codes, keys } = codeLabels(caller, numbers);
  const found = keys as number[];
  checkKeyCount(caller, found.length);
  const columns = [
    ...high.labelsOf.map((labelOf) => found.map((number) => labelOf(Math.floor(number / base)))),
    ...low.labelsOf.map((labelOf) => found.map((number) => labelOf(number % base))),
  ];
  return { codes, columns };
}

/** Joins arrays of labels of one shape. `given` is what the user passed for each. */
export function joinLabels(
  caller: string,
  inputs: readonly Input[],
  given: readonly unknown[] = [],
): Joined {
  const [{ shape }] = inputs;
  const codedAt = (i: number): Joined => {
    const { codes, keys } = codeLabels(caller, inputs[i], given[i]);
    return { codes, columns: [keys] };
  };
  if (inputs.length === 1) return codedAt(0);
  const digitsAt = (i: number): Digits =>
    integerDigitsOf(caller, inputs[i]) ?? digitsOf(shape, codedAt(i));
  let joined = joinDigits(caller, shape, digitsAt(0), digitsAt(1));
  for (let i = 2; i < inputs.length; i++)
    joined = joinDigits(caller, shape, digitsOf(shape, joined), digitsAt(i));
  return joined;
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
  const inputs = columns.map((found, i) => {
    const parts = names ? wanted.map((key) => partOf(caller, key, names[i])) : wanted;
    const labels = parts.map((part) => asLabel(caller, part, dtypes[i])).concat(found);
    return wrap('generic', labels, [labels.length], 'row-major');
  });
  const { codes } = joinLabels(caller, inputs);
  const repeat = wanted.findIndex((_, i) => codes[i] !== i);
  if (repeat >= 0) {
    throw new RangeError(
      `${caller}: keys must all differ; got ${describe(wanted[repeat])} at ${codes[repeat]} and again at ${repeat}`,
    );
  }
  return codes.subarray(wanted.length).map((code) => (code < wanted.length ? code : -1));
}

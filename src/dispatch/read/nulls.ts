/** 64-bit integers with nulls, which no dtype holds: they are read as the integers, and a mask. */
import { isMissing } from '../../core/cast.js';
import type { BigDType } from '../../core/dtypes.js';
import {
  apply,
  type Column,
  type Expression,
  isColumn,
  type Leaf,
  leafOf,
} from '../../core/lazy/expression.js';
import { logicalNot } from '../../kernels/elements/selection.js';
import { lazyOf } from '../elements/evaluate.js';
import { holdsAnywhere } from '../reduce/folds/anywhere.js';
import { expressionOf, type Input } from './input.js';
import { both, masked } from './selection.js';

function mapped(items: readonly unknown[], convert: (item: unknown) => unknown): Column {
  return {
    length: items.length,
    copy(start, count, to, at) {
      for (let i = 0; i < count; i++) (to as unknown[])[at + i] = convert(items[start + i]);
    },
  };
}

/** For a plain array of only bigints and missing values, where float64 would not do for all of them. */
function integersOf(items: readonly unknown[]): Column['integers'] {
  let [lowest, highest] = [0n, 0n];
  for (const item of items) {
    if (typeof item !== 'bigint') {
      if (!isMissing(item)) return undefined;
    } else if (item < lowest) lowest = item;
    else if (item > highest) highest = item;
  }
  if (Math.max(-Number(lowest), Number(highest)) < 2 ** 53) return undefined;
  const dtype: BigDType = highest < 2 ** 63 ? 'int64' : 'uint64';
  if (lowest < (dtype === 'int64' ? -(2 ** 63) : 0) || highest >= 2 ** 64) return undefined;
  const values = mapped(items, (item) => item || 0n);
  return { dtype, values, present: mapped(items, (item) => !isMissing(item)) };
}

/** `undefined` for any other data. */
export function splitNulls(x: Expression): { values: Leaf; present: Expression } | undefined {
  if (x.kind !== 'leaf' || x.dtype !== 'generic') return undefined;
  const integers = isColumn(x.data) ? x.data.integers : integersOf(x.data as unknown[]);
  return (
    integers && {
      values: leafOf({ ...x, dtype: integers.dtype, data: integers.values }),
      present: leafOf({ ...x, dtype: 'bool', data: integers.present }),
    }
  );
}

/** What a numeric reduction reads. */
interface Inputs {
  readonly x: Input;
  readonly others: Input[];
  readonly mask: Input | undefined;
}

/**
 * Such data as their integers, with the nulls added to the mask where they are skipped. Where one
 * counts, only floats can show it, so `mayRound` says whether floats will do. Else nothing changes.
 */
export function withoutNulls(
  caller: string,
  inputs: Inputs,
  skipsNulls: boolean,
  mayRound: boolean,
): Inputs {
  if (inputs.x.dtype !== 'generic' && inputs.others.length === 0) return inputs;
  const { shape, order } = inputs.x;
  let { mask } = inputs;
  const [x, ...others] = [inputs.x, ...inputs.others].map((input) => {
    const split = splitNulls(expressionOf(input));
    if (!split) return input;
    const { values, present } = split;
    const lazy = (expression: Expression): Input => lazyOf(expression, input.shape, input.order);
    const unmasked = mask && expressionOf(mask);
    const isNull = apply(logicalNot, [present], 'bool');
    if (skipsNulls) mask = lazyOf(both(unmasked, present), shape, order);
    if (skipsNulls || !holdsAnywhere(caller, shape, both(unmasked, isNull))) return lazy(values);
    return mayRound ? lazy(masked(values, present)) : input;
  });
  return { x, others, mask };
}

/** What the forms of `arrayfun` share. */
import type { Callback } from '../../core/checks.js';
import { type Data, type DType, dtypeOfData, holdsNumbers } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import { map } from '../elements/map.js';
import { checkArray, plainError } from './checks.js';
import { vectorOf } from './input.js';
import { checkWritable, converted, store } from './output.js';
import type { Writable } from './types.js';

type Lists = readonly ArrayLike<unknown>[];

export function checkLengths(caller: string, lists: Lists): void {
  const lengths = lists.map(({ length }) => length);
  if (lengths.some((length) => length !== lengths[0])) {
    throw plainError(caller, 'the lengths of the arrays', 'equal', lengths);
  }
}

export function checkArrays(caller: string, given: readonly unknown[]): Data[] {
  const lists = given.map((list, i) => checkArray(caller, `array ${i}`, list));
  checkLengths(caller, lists);
  return lists;
}

/** Nothing broadcasts: a list of another length is cut, or reads as `undefined` past its end. */
function evaluate(fn: Callback, lists: Lists, length: number, target: DType): NDArray {
  const operands = lists.map((list) =>
    vectorOf(list.length === length ? list : Array.from({ length }, (_, i) => list[i])),
  );
  return map(fn, ...operands, { dtype: holdsNumbers(target) ? 'float64' : 'generic' });
}

export function applyToNew(caller: string, fn: Callback, lists: Lists, dtype: DType): Data {
  return converted(caller, evaluate(fn, lists, lists[0].length, dtype), dtype).data;
}

/** `out` is written only once every call of `fn` has returned. */
export function applyInto(caller: string, fn: Callback, lists: Lists, out: Writable): Writable {
  checkWritable(caller, 'out', out);
  return store(evaluate(fn, lists, out.length, dtypeOfData(out) ?? 'generic'), out);
}

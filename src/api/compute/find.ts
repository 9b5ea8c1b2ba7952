import { type Check, checkFunction } from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import { checkArray, numberRule, readOptions } from './checks.js';
import type { List } from './types.js';

interface Matches<Item> {
  indices: number;
  values: Item;
  '*': [index: number, value: Item];
}

type Returns = keyof Matches<unknown>;
type Predicate<Arr extends List<unknown>> = (
  value: Arr[number],
  index: number,
  arr: Arr,
) => unknown;

/** The options of `find`. */
export interface FindOptions<Form extends Returns = Returns> {
  /** At most `abs(k)` matches, from the end when negative; all by default. */
  k?: number;
  /** `'indices'` (the default), `'values'`, or `'*'` for `[index, value]` pairs. */
  returns?: Form;
}

const checkLimit = /* @__PURE__ */ numberRule('an integer', Number.isInteger);
const checkReturns: Check<Returns> = (caller, name, value) => {
  if (value === 'indices' || value === 'values' || value === '*') return value;
  throw wrongKind(caller, name, "one of 'indices', 'values', '*'", value);
};

/**
 * The elements for which `predicate(value, index, arr)` is truthy. The predicate is not called past
 * the last match wanted. Replaces compute-find.
 *
 * @example
 * find([30, 20, 50, 60], (value) => value > 20); // => [0, 2, 3]
 * find([30, 20, 50, 60], { k: -2, returns: '*' }, (value) => value > 20); // => [[3, 60], [2, 50]]
 * @throws {TypeError} For a wrong argument or option.
 */
export function find<Arr extends List<unknown>>(arr: Arr, predicate: Predicate<Arr>): number[];
export function find<Arr extends List<unknown>, Form extends Returns = 'indices'>(
  arr: Arr,
  options: FindOptions<Form>,
  predicate: Predicate<Arr>,
): Matches<Arr[number]>[Form][];
export function find(arr: unknown, ...rest: unknown[]): unknown[] {
  const caller = 'find';
  const list = checkArray(caller, 'arr', arr);
  const options = rest.length > 1 ? rest.splice(0, 1) : [];
  const predicate = checkFunction(caller, 'predicate', rest[0]);
  const { length } = list;
  const checks = { k: checkLimit, returns: checkReturns };
  const { k = length, returns = 'indices' } = readOptions(caller, options, checks);
  const matches: unknown[] = [];
  for (let seen = 0; seen < length && matches.length < Math.abs(k); seen++) {
    const index = k < 0 ? length - 1 - seen : seen;
    const value = list[index];
    if (!predicate(value, index, list)) continue;
    matches.push(returns === '*' ? [index, value] : returns === 'values' ? value : index);
  }
  return matches;
}

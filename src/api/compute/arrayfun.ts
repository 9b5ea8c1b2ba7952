import { type Callback, checkBoolean, checkFunction, checkString } from '../../core/checks.js';
import type { Data } from '../../core/dtypes.js';
import { isRow } from '../../core/nested.js';
import { applyInto, applyToNew, checkArrays } from './apply.js';
import { create, factory, rawFactory } from './arrayfun-factories.js';
import type { ArrayFun } from './arrayfun-types.js';
import { plainError, readOptions } from './checks.js';
import { dtypeNamed } from './output.js';

type Options = { dtype?: string; out?: boolean };

function run(caller: string, fn: Callback, lists: Data[], { dtype, out }: Options): unknown {
  return out
    ? applyInto(caller, fn, lists.slice(1), lists[0])
    : applyToNew(caller, fn, lists, dtypeNamed(caller, dtype));
}

function checked(given: unknown, ...rest: unknown[]): unknown {
  const caller = 'arrayfun';
  const fn = checkFunction(caller, 'fn', given);
  const trailing = isRow(rest.at(-1)) ? [] : rest.splice(-1);
  const options = readOptions(caller, trailing, { dtype: checkString, out: checkBoolean });
  const lists = checkArrays(caller, rest);
  if (lists.length < (options.out ? 2 : 1)) {
    throw plainError(caller, 'the number of input arrays', '1 or more', 0);
  }
  return run(caller, fn, lists, options);
}

function raw(fn: Callback, ...rest: unknown[]): unknown {
  const options = isRow(rest.at(-1)) ? undefined : (rest.pop() as Options | undefined);
  return run('arrayfun.raw', fn, rest as Data[], options ?? {});
}

/**
 * Calls `fn` with one element of each array, all of one length. The result is a new array of
 * `dtype`, `float64` by default, or with `out: true` the first array. Replaces
 * compute-typed-array-function, and generates no code.
 *
 * @example
 * [...arrayfun(Math.hypot, Int8Array.of(3, 5), Int8Array.of(4, 12))]; // => [5, 13]
 * arrayfun.create(Math.abs, 1)([0, 0], [-1, 2]); // => [1, 2]
 * @throws {Error} For no input array, arrays of different lengths, or an unknown `dtype`.
 * @throws {TypeError} For an argument or option of the wrong kind, or if `fn` gives a string or an
 * object for a typed array.
 */
export const arrayfun = /* @__PURE__ */ Object.assign(checked, {
  factory,
  create,
  raw,
  rawFactory,
}) as ArrayFun;

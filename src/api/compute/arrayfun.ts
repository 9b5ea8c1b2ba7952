import { type Callback, checkBoolean, checkFunction, checkString } from '../../core/checks.js';
import { type Data, type DType, dtypeOfData, holdsNumbers } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import { isRow } from '../../core/nested.js';
import { map } from '../elements/map.js';
import type { ArrayFun } from './arrayfun-types.js';
import { checkArray, checkSize, plainError, readOptions } from './checks.js';
import { vectorOf } from './input.js';
import { checkWritable, converted, dtypeNamed, store } from './output.js';
import type { Writable } from './types.js';

type Options = { dtype?: string; out?: boolean };
type Lists = readonly ArrayLike<unknown>[];

function checkLengths(caller: string, lists: Lists): void {
  const lengths = lists.map(({ length }) => length);
  if (lengths.some((length) => length !== lengths[0])) {
    throw plainError(caller, 'the lengths of the arrays', 'equal', lengths);
  }
}

function checkArrays(caller: string, given: readonly unknown[]): Data[] {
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

function applyToNew(caller: string, fn: Callback, lists: Lists, dtype: DType): Data {
  return converted(caller, evaluate(fn, lists, lists[0].length, dtype), dtype).data;
}

/** `out` is written only once every call of `fn` has returned. */
function applyInto(caller: string, fn: Callback, lists: Lists, out: Writable): Writable {
  checkWritable(caller, 'out', out);
  return store(evaluate(fn, lists, out.length, dtypeOfData(out) ?? 'generic'), out);
}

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

/** `apply`, with its first argument fixed where there is a function to fix it to. */
function bind<Rest extends unknown[]>(
  fn: Callback | undefined,
  apply: (fn: Callback, ...rest: Rest) => unknown,
): unknown {
  return fn ? (...rest: Rest) => apply(fn, ...rest) : apply;
}

/** A `raw` function checks how many arrays it gets, but not what they are. */
function factoryOf(caller: string, raw: boolean, args: unknown[]): unknown {
  const binds = args.length > 2 || typeof args[0] === 'function';
  const bound = binds ? checkFunction(caller, 'fn', args.shift()) : undefined;
  const count = checkSize(caller, 'count', args.shift());
  const dtype = dtypeNamed(caller, readOptions(caller, args, { dtype: checkString }).dtype);
  return bind(bound, (fn, ...arrays: unknown[]) => {
    if (!raw) checkFunction(caller, 'fn', fn);
    if (arrays.length !== count) {
      throw plainError(caller, 'the number of arrays', `${count}`, arrays.length);
    }
    return applyToNew(caller, fn, raw ? (arrays as Data[]) : checkArrays(caller, arrays), dtype);
  });
}

function create(...args: unknown[]): unknown {
  const caller = 'arrayfun.create';
  const bound = args.length > 1 ? checkFunction(caller, 'fn', args.shift()) : undefined;
  const count = checkSize(caller, 'count', args[0]);
  return bind(bound, (fn, out: Data, ...arrays: Data[]) => {
    const lists = arrays.slice(0, count);
    checkLengths(caller, [out, ...lists]);
    return applyInto(caller, fn, lists, out);
  });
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
  factory: (...args: unknown[]) => factoryOf('arrayfun.factory', false, args),
  create,
  raw,
  rawFactory: (...args: unknown[]) => factoryOf('arrayfun.rawFactory', true, args),
}) as ArrayFun;

import { checkAttached } from '../../core/buffers.js';
import { checkBoolean, checkFunction, checkString } from '../../core/checks.js';
import type { NumberArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { NDArray } from '../../core/ndarray.js';
import * as engine from '../elements/arithmetic.js';
import { isArrayLike, readOptions } from './checks.js';
import { matrixOf, vectorOf } from './input.js';
import { checkWritable, converted, numbersOf, store } from './output.js';
import type { Accessor, Matrix, Reading, Trailing } from './types.js';

/** The options of `signum`. */
export interface SignumOptions<Item = number> {
  /** For a list only. */
  accessor?: Accessor<Item>;
  /** With `false`, the signs replace the contents of `x`. */
  copy?: boolean;
  /** A nested field of each element, to be rewritten in place. An element without it is left alone. */
  path?: string;
  /** What separates the keys of `path`; `'.'` by default. */
  sep?: string;
}

const caller = 'signum';

const signsOf = (x: NDArray): NDArray<'float64'> => engine.signum(x, { dtype: 'float64' });

type Holder = Record<string, unknown>;

const PROTOTYPE_KEYS = ['__proto__', 'constructor', 'prototype'];

function splitPath(path: string, sep: string): string[] {
  const keys = path.split(sep);
  if (!keys.some((key) => PROTOTYPE_KEYS.includes(key))) return keys;
  throw wrongKind(caller, 'path', `free of the keys '${PROTOTYPE_KEYS.join("', '")}'`, path);
}

function owns(value: unknown, key: string): value is Holder {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key);
}

/** The object that owns the last key, ready to be written, or `undefined` where the path of own properties breaks off. */
function holderOf(element: unknown, keys: string[]): Holder | undefined {
  const last = keys[keys.length - 1];
  let holder = element;
  for (let depth = 0; depth < keys.length - 1; depth++) {
    if (!owns(holder, keys[depth])) return undefined;
    holder = holder[keys[depth]];
  }
  if (!owns(holder, last)) return undefined;
  const field = Object.getOwnPropertyDescriptor(holder, last);
  if (field?.writable || field?.set) return holder;
  throw wrongKind(caller, `the field '${last}'`, 'writable', holder);
}

function rewriteFields(list: ArrayLike<unknown>, keys: string[]): void {
  const last = keys[keys.length - 1];
  const holders = Array.from(list, (element) => holderOf(element, keys));
  const signs = signsOf(vectorOf(holders.map((holder) => holder?.[last]))).data;
  holders.forEach((holder, i) => {
    if (holder) holder[last] = signs[i];
  });
}

/**
 * The sign of a number, or of each element. A typed array or a matrix gives `int8`, where NaN is 0,
 * unless `copy: false` has it overwritten. Replaces compute-signum.
 *
 * @example
 * signum([-3, -0, NaN, 8]); // => [-1, -0, NaN, 1]
 * signum([{ at: [7, -7] }], { path: 'at.1' }); // => [{ at: [7, -1] }]
 * @throws {TypeError} For an argument or option of the wrong kind, a string among the values, or a
 * `path` through `__proto__`, `constructor` or `prototype`.
 */
export function signum(x: number): number;
export function signum<X extends ArrayLike<unknown>>(
  x: X,
  options: SignumOptions<X[number]> & { path: string },
): X;
export function signum<X extends NumberArray | Matrix>(
  x: X,
  options: SignumOptions & { copy: false },
): X;
export function signum(x: Matrix, ...options: Trailing<SignumOptions>): NDArray<'int8'>;
export function signum<Item = number>(
  x: readonly Item[],
  ...options: Reading<Item, SignumOptions<Item>>
): number[];
export function signum(x: NumberArray, ...options: Trailing<SignumOptions>): Int8Array;
export function signum(x: unknown, ...options: unknown[]): unknown {
  if (typeof x === 'number') return Math.sign(x);
  const checks = {
    accessor: checkFunction,
    copy: checkBoolean,
    path: checkString,
    sep: checkString,
  };
  const { accessor, copy = true, path, sep } = readOptions(caller, options, checks);
  const keys = path ? splitPath(path, sep || '.') : undefined;
  if (!isArrayLike(x)) {
    const matrix = matrixOf(caller, x, 'a number, an array or a matrix');
    if (copy) return converted(caller, signsOf(matrix), 'int8');
    engine.signum.assign(matrix, matrix);
    return x;
  }
  checkAttached(caller, 'x', x);
  if (keys) {
    rewriteFields(x, keys);
    return x;
  }
  const signs = signsOf(vectorOf(x, accessor));
  if (copy) return Array.isArray(x) ? numbersOf(signs) : converted(caller, signs, 'int8').data;
  checkWritable(caller, 'x', x);
  return store(signs, x);
}

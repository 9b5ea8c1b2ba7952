import { DTYPES, type DType } from './dtypes.js';
import { wrongKind, wrongValue } from './errors.js';

/** Returns the value of the argument `name`, typed, or throws an error that names `caller`. */
export type Check<T> = (caller: string, name: string, value: unknown) => T;

export function numberCheck(takes: string, accepts: (value: number) => boolean): Check<number> {
  return (caller, name, value) => {
    if (typeof value !== 'number') throw wrongKind(caller, name, takes, value);
    if (!accepts(value)) throw wrongValue(caller, name, takes, value);
    return value;
  };
}

export function choiceCheck<T extends string>(choices: readonly T[]): Check<T> {
  return (caller, name, given) => {
    // stdlib's `DataType` object holds the name of its dtype.
    const value = (given as { byteOrder?: unknown } | null)?.byteOrder ? String(given) : given;
    if (choices.includes(value as T)) return value as T;
    const error = typeof value === 'string' ? wrongValue : wrongKind;
    throw error(caller, name, `one of '${choices.join("', '")}'`, value);
  };
}

function kindCheck<T>(kind: string): Check<T> {
  return (caller, name, value) => {
    if (typeof value !== kind) throw wrongKind(caller, name, `a ${kind}`, value);
    return value as T;
  };
}

export type Callback = (...args: unknown[]) => unknown;

export const checkBoolean: Check<boolean> = /* @__PURE__ */ kindCheck('boolean');
export const checkString: Check<string> = /* @__PURE__ */ kindCheck('string');
export const checkFunction: Check<Callback> = /* @__PURE__ */ kindCheck('function');
export const checkDtype: Check<DType> = /* @__PURE__ */ choiceCheck(DTYPES);
export const checkInteger = /* @__PURE__ */ numberCheck('an integer', Number.isInteger);
// The arrow lets a bundler drop it: to one, reading `Number.isFinite` might have an effect.
export const checkFinite = /* @__PURE__ */ numberCheck('a finite number', (value) =>
  Number.isFinite(value),
);
export const checkCount = /* @__PURE__ */ numberCheck(
  'a whole number, 0 or more',
  (value) => Number.isInteger(value) && value >= 0,
);
export const checkPositiveCount = /* @__PURE__ */ numberCheck(
  'a whole number, 1 or more',
  (value) => Number.isInteger(value) && value > 0,
);
export const checkNonNegative = /* @__PURE__ */ numberCheck(
  'a finite number, 0 or more',
  (value) => value >= 0 && value < Infinity,
);

/** A position among `size`, where a negative one counts from the end. */
export function checkIndex(caller: string, name: string, value: unknown, size: number): number {
  const index = checkInteger(caller, name, value);
  if (index >= -size && index < size) return index < 0 ? index + size : index + 0;
  const takes = size > 0 ? `from ${-size} to ${size - 1}` : 'in range, and the range is empty';
  throw wrongValue(caller, name, takes, value);
}

/** A plain copy of an array whose items each pass `check`. */
export function checkList<T>(caller: string, name: string, value: unknown, check: Check<T>): T[] {
  if (!Array.isArray(value)) throw wrongKind(caller, name, 'an array', value);
  const list: T[] = [];
  for (let i = 0; i < value.length; i++) list.push(check(caller, name, value[i]));
  return list;
}

export function listCheck<T>(check: Check<T>): Check<T[]> {
  return (caller, name, value) => checkList(caller, name, value, check);
}

/** What other libraries call our options, in lower case and without underscores. */
const ALIASES: Record<string, string> = {
  axis: 'dim',
  axes: 'dims',
  ddof: 'correction',
  keepdim: 'keepdims',
  skipna: 'skipNaN',
  mask: 'where',
  minperiods: 'minCount',
  separator: 'sep',
};

function unknownOption(caller: string, key: string, known: string[]): TypeError {
  const plain = key.toLowerCase().replaceAll('_', '');
  const meant = known.find((name) => name.toLowerCase() === plain || name === ALIASES[plain]);
  const advice = meant ? `use '${meant}'` : `it takes ${known.join(', ') || 'none'}`;
  return new TypeError(`${caller}: unknown option '${key}'; ${advice}`);
}

export type Checks<T> = { [Key in keyof T]: Check<T[Key]> };

/** The options that were given, each checked. One set to `undefined` is absent. */
export function checkOptions<T>(caller: string, options: unknown, checks: Checks<T>): Partial<T> {
  const checked: Partial<T> = {};
  if (options === undefined) return checked;
  if (typeof options !== 'object' || options === null || Symbol.iterator in options) {
    throw wrongKind(caller, 'options', 'an object', options);
  }
  for (const key in options) {
    const value = (options as Record<string, unknown>)[key];
    if (value === undefined) continue;
    if (!Object.hasOwn(checks, key)) throw unknownOption(caller, key, Object.keys(checks));
    checked[key as keyof T] = checks[key as keyof T](caller, key, value);
  }
  return checked;
}

export function checkNoMore(caller: string, extra: readonly unknown[]): void {
  for (const value of extra)
    if (value !== undefined) throw wrongKind(caller, 'an extra argument', 'left out', value);
}

/** The originals' rules for arguments. Unlike the engine, they throw a `TypeError` for most wrong values. */

import { checkAttached } from '../../core/buffers.js';
import type { Check, Checks } from '../../core/checks.js';
import { type Data, dtypeOfData } from '../../core/dtypes.js';
import { describe, wrongKind } from '../../core/errors.js';
import { isArrowVector } from '../../core/interop/arrow.js';
import { isForeign } from '../../core/interop/foreign.js';

export function numberRule(takes: string, accepts: (value: number) => boolean): Check<number> {
  return (caller, name, value) => {
    if (typeof value === 'number' && accepts(value)) return value;
    throw wrongKind(caller, name, takes, value);
  };
}

export const checkNumber = /* @__PURE__ */ numberRule(
  'a number other than NaN',
  (value) => !Number.isNaN(value),
);

export const checkSize = /* @__PURE__ */ numberRule(
  'a whole number, 1 or more',
  (value) => Number.isInteger(value) && value > 0,
);

export function checkArray(caller: string, name: string, value: unknown): Data {
  if (!dtypeOfData(value)) throw wrongKind(caller, name, 'a plain or typed array', value);
  checkAttached(caller, name, value as Data);
  return value as Data;
}

/** An `NDArray`, a matrix and an Arrow vector have a `length` too, but no elements by index. */
export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  if (typeof value !== 'object' || value === null || isForeign(value) || isArrowVector(value))
    return false;
  const { length } = value as ArrayLike<unknown>;
  return Number.isInteger(length) && length >= 0 && length < 2 ** 32;
}

/** For the faults that the originals report with a bare `Error`. */
export function plainError(caller: string, name: string, takes: string, got: unknown): Error {
  return new Error(`${caller}: ${name} must be ${takes}; got ${describe(got)}`);
}

/** The options among the trailing arguments. Unknown ones are ignored, and `undefined` is a value. */
export function readOptions<T>(
  caller: string,
  trailing: readonly unknown[],
  checks: Checks<T>,
): Partial<T> {
  const checked: Partial<T> = {};
  if (trailing.length === 0) return checked;
  const [options] = trailing;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw wrongKind(caller, 'options', 'an object', options);
  }
  for (const key in checks) {
    if (Object.hasOwn(options, key)) checked[key] = checks[key](caller, key, (options as T)[key]);
  }
  return checked;
}

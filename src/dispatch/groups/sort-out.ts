/** From the labels that a user gives to groups. */

import { type Check, checkBoolean, checkOptions } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { showShape, wrongKind, wrongValue } from '../../core/errors.js';
import { isArrayInput, isOptions, toNDArray } from '../../core/input.js';
import { isArrowVector } from '../../core/interop/arrow.js';
import { isColumn } from '../../core/lazy/expression.js';
import { NDArray } from '../../core/ndarray.js';
import { isContiguous, type Shape, sameShape } from '../../core/shape.js';
import { runSpread } from '../../kernels/engine/groups.js';
import { allocateUncleared } from '../destination.js';
import { expressionOf, type Input, toInput } from '../read/input.js';
import type { Grouping } from './grouping.js';
import { hasMissing, type Joined, joinLabels, placesAmong, sortCodes } from './keys.js';
import { codeLabels, findSmallLabels } from './labels.js';

/** One or several arrays of labels, of one shape, none of which has been read. */
export interface Labels {
  readonly shape: Shape;
  readonly inputs: readonly Input[];
  readonly given: readonly unknown[];
  /** Present where they came as an object. */
  readonly names: readonly string[] | undefined;
}

export interface KeyedGrouping extends Grouping {
  readonly keys: unknown[];
}

/** Positions are 32-bit integers, and this many codes take 4 GiB. */
const TOO_MANY_LABELS = 2 ** 30;

export function toLabels(caller: string, labels: unknown): Labels {
  const isRecord = isOptions(labels) && !(Symbol.iterator in labels);
  const names = isRecord ? Object.keys(labels) : undefined;
  const given = isRecord ? Object.values(labels) : [labels];
  if (given.length === 0)
    throw wrongKind(caller, 'labels', 'an array, or an object of one or more arrays', labels);
  const nameAt = (i: number): string => (names ? `labels.${names[i]}` : 'labels');
  const inputs = given.map((own, i) => toInput(caller, nameAt(i), own));
  const [{ shape, length }] = inputs;
  const odd = inputs.findIndex((input) => !sameShape(input.shape, shape));
  if (odd >= 0) {
    throw new RangeError(
      `${caller}: ${nameAt(odd)} must be of shape ${showShape(shape)}, as ${nameAt(0)} is; got shape ${showShape(inputs[odd].shape)}`,
    );
  }
  if (length >= TOO_MANY_LABELS) throw wrongValue(caller, 'labels', 'fewer than 2^30', length);
  return { shape, inputs, given, names };
}

const checkKeys: Check<unknown[]> = (caller, name, value) => {
  if (!isArrayInput(value)) throw wrongKind(caller, name, 'an array', value);
  const keys = toNDArray(caller, name, value);
  if (keys.ndims !== 1) throw wrongValue(caller, name, 'of one dimension', keys);
  const list = keys.toArray() as unknown[];
  // Arrow's nulls among numbers have been read as NaN, which is another label.
  return isArrowVector(value) ? list.map((key, i) => (value.get(i) === null ? null : key)) : list;
};

/** A column of 64-bit integers is generic where it has nulls, but its other labels are as they were. */
function labelDtypeOf(input: Input): DType {
  const labels = expressionOf(input);
  const integers = labels.kind === 'leaf' && isColumn(labels.data) && labels.data.integers;
  return integers ? integers.dtype : input.dtype;
}

function keyAt({ columns }: Joined, names: Labels['names'], code: number): unknown {
  if (!names) return columns[0][code];
  // Assigning to `__proto__` would not make a property.
  if (names.includes('__proto__'))
    return Object.fromEntries(names.map((name, i) => [name, columns[i][code]]));
  const key: Record<string, unknown> = {};
  for (let i = 0; i < names.length; i++) key[names[i]] = columns[i][code];
  return key;
}

function renumber(codes: Int32Array, places: Int32Array): void {
  for (let i = 0; i < codes.length; i++) codes[i] = places[codes[i]];
}

export function sortOut(caller: string, labels: Labels, options?: unknown): KeyedGrouping {
  const checks = { sort: checkBoolean, keys: checkKeys, skipMissing: checkBoolean };
  const { sort, keys: wanted, skipMissing } = checkOptions(caller, options, checks);
  const { inputs, given, names } = labels;
  const joined = joinLabels(caller, inputs.length, (i) => codeLabels(caller, inputs[i], given[i]));
  const { codes, columns } = joined;
  if (!sort && !wanted && !skipMissing) {
    const keys = names ? columns[0].map((_, code) => keyAt(joined, names, code)) : columns[0];
    return { codes, keys, count: keys.length, complete: true };
  }
  let chosen = columns[0].map((_, code) => code);
  if (skipMissing) chosen = chosen.filter((code) => !hasMissing(joined, code));
  if (sort && !wanted) sortCodes(joined, chosen);
  const among = wanted && placesAmong(caller, wanted, joined, inputs.map(labelDtypeOf), names);
  const places = new Int32Array(columns[0].length).fill(-1);
  for (let i = 0; i < chosen.length; i++) places[chosen[i]] = among ? among[chosen[i]] : i;
  if (places.some((place, code) => place !== code)) renumber(codes, places);
  const keys = wanted ?? chosen.map((code) => keyAt(joined, names, code));
  return { codes, keys, count: keys.length, complete: !places.includes(-1) };
}

/**
 * The groups for a single call. Stored labels that are small integers need no codes: an engine looks each
 * up as it goes. The labels are then read again, so no user's code may run before the folds do.
 */
export function sortOutBriefly(caller: string, labels: Labels): KeyedGrouping {
  const {
    inputs: [input],
    given,
    names,
  } = labels;
  const isStored =
    input instanceof NDArray &&
    input.data instanceof Int32Array &&
    isContiguous(input.shape, input.strides, 'row-major');
  const keys = isStored && !names && !isArrowVector(given[0]) && findSmallLabels(caller, input);
  if (!keys) return sortOut(caller, labels);
  // Shared labels may have changed since the engine saw that they were below their own number.
  const largest = Math.min(
    keys.reduce((a, b) => Math.max(a, b), 0),
    input.length,
  );
  const stored = (input.data as Int32Array).subarray(input.offset, input.offset + input.length);
  const table = new Int32Array(largest + 2).fill(-1);
  for (let code = 0; code < keys.length; code++) table[keys[code]] = code;
  let codes: Int32Array | undefined;
  return {
    keys,
    count: keys.length,
    complete: true,
    uncoded: { codes: stored, count: keys.length, table },
    get codes() {
      if (codes) return codes;
      codes = allocateUncleared(caller, 'int32', stored.length) as Int32Array;
      if (!runSpread(caller, { codes: stored, count: largest + 1 }, table, codes))
        codes = stored.map((label) => table[label] ?? -1);
      return codes;
    },
  };
}

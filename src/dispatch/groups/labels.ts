/** From the labels that a user gives to groups. */
import { isMissing } from '../../core/cast.js';
import { type Check, checkBoolean, checkOptions } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { showShape, wrongKind, wrongValue } from '../../core/errors.js';
import { isArrayInput, isOptions, toNDArray } from '../../core/input.js';
import { isArrowVector } from '../../core/interop/arrow.js';
import { isColumn } from '../../core/lazy/expression.js';
import { sourceOf } from '../../core/lazy/source.js';
import { isContiguous, type Shape, sameShape } from '../../core/shape.js';
import { expressionOf, type Input, toInput } from '../read/input.js';
import { numberFast } from './codes.js';
import { Grouping } from './grouping.js';
import { type Joined, joinLabels, placesAmong, sortCodes } from './keys.js';

/** One or several arrays of labels, of one shape, none of which has been read. */
export interface Labels {
  readonly shape: Shape;
  readonly inputs: readonly Input[];
  readonly given: readonly unknown[];
  /** Present where they came as an object. */
  readonly names: readonly string[] | undefined;
}

export interface Keyed {
  readonly grouping: Grouping;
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

export function groupLabels(caller: string, labels: Labels, options?: unknown): Keyed {
  const checks = { sort: checkBoolean, keys: checkKeys, skipMissing: checkBoolean };
  const { sort, keys: wanted, skipMissing } = checkOptions(caller, options, checks);
  const { inputs, given, names } = labels;
  const joined = joinLabels(caller, inputs, given);
  const { codes, columns } = joined;
  if (!sort && !wanted && !skipMissing) {
    const keys = names ? columns[0].map((_, code) => keyAt(joined, names, code)) : columns[0];
    return { keys, grouping: new Grouping({ codes, count: keys.length }, true) };
  }
  let chosen = columns[0].map((_, code) => code);
  if (skipMissing) chosen = chosen.filter((code) => !columns.some((own) => isMissing(own[code])));
  if (sort && !wanted) sortCodes(joined, chosen);
  const among = wanted && placesAmong(caller, wanted, joined, inputs.map(labelDtypeOf), names);
  const places = new Int32Array(columns[0].length).fill(-1);
  for (let i = 0; i < chosen.length; i++) places[chosen[i]] = among ? among[chosen[i]] : i;
  if (places.some((place, code) => place !== code))
    for (let i = 0; i < codes.length; i++) codes[i] = places[codes[i]];
  const keys = wanted ?? chosen.map((code) => keyAt(joined, names, code));
  return { keys, grouping: new Grouping({ codes, count: keys.length }, !places.includes(-1)) };
}

/**
 * Small labels in an `Int32Array` need no codes: an engine looks each up as it goes. With 10^7 of them
 * a mean takes a third of the time. They are read again then, so nothing may change them meanwhile.
 */
export function groupInPlace(caller: string, { inputs: [x], names }: Labels): Keyed | undefined {
  const labels = expressionOf(x);
  if (names || labels.kind !== 'leaf' || !isContiguous(x.shape, labels.strides, 'row-major'))
    return undefined;
  const { data, offset } = labels;
  if (!(data instanceof Int32Array && data.buffer instanceof ArrayBuffer)) return undefined;
  const keys = numberFast(sourceOf(caller, x.shape, [labels])) as number[] | undefined;
  if (!keys) return undefined;
  const table = new Int32Array(keys.reduce((a, b) => Math.max(a, b)) + 1);
  for (let code = 0; code < keys.length; code++) table[keys[code]] = code;
  const codes = data.subarray(offset, offset + x.length);
  return { keys, grouping: new Grouping({ codes, count: keys.length, table }, true) };
}

/** Edges that a caller gives. */
import { type DType, isBig } from '../../core/dtypes.js';
import { describe, wrongKind, wrongValue } from '../../core/errors.js';
import { isArrayInput, toNDArray } from '../../core/input.js';
import { apply, type Expression } from '../../core/lazy/expression.js';
import { copyOf } from '../../core/ndarray.js';
import {
  floatThresholds,
  integerThresholds,
  searchSlot,
  type Thresholds,
} from '../../kernels/bins/slots.js';

export const MOST_BINS = 2 ** 24;

export interface Edges {
  /** A copy, as float64. */
  readonly floats: Float64Array;
  /** The edges as they were given, where float64 may not hold them. */
  readonly exact?: readonly (number | bigint)[] | undefined;
}

export function toEdges(caller: string, name: string, given: unknown, takes: string): Edges {
  if (!isArrayInput(given)) throw wrongKind(caller, name, takes, given);
  const list = toNDArray(caller, name, given);
  if (list.ndims !== 1) throw wrongValue(caller, name, 'one-dimensional', list);
  if (list.length > MOST_BINS + 1)
    throw wrongValue(caller, `the length of ${name}`, 'at most 2^24 + 1', list.length);
  const floats = copyOf(caller, list, 'float64', 'row-major').data;
  const hasBigints =
    isBig(list.dtype) ||
    (list.dtype === 'generic' && floats.some((_, i) => typeof list.get(i) === 'bigint'));
  const exact = hasBigints ? (list.toArray() as bigint[]) : undefined;
  const edges = exact ?? floats;
  for (let i = 0; i < edges.length; i++) {
    if (!Number.isNaN(floats[i]) && !(edges[i] < edges[i - 1])) continue;
    const before = i > 0 ? ` after ${describe(edges[i - 1])}` : '';
    throw new RangeError(
      `${caller}: ${name} must be numbers that ascend; got ${describe(edges[i])}${before}, at index ${i}`,
    );
  }
  return { floats, exact };
}

/** 64-bit integers are compared as they are with edges that were given exactly, and all else as float64. */
export function thresholdsFor(dtype: DType, { floats, exact }: Edges, closed: boolean): Thresholds {
  return exact && isBig(dtype)
    ? integerThresholds(dtype, exact, closed)
    : floatThresholds(floats, closed);
}

/** The slots of 64-bit integers, for the plain kernels, which read runs as float64. */
export function exactSlots(value: Expression, thresholds: Thresholds): Expression {
  const exact = ([element]: readonly unknown[]): number =>
    searchSlot(thresholds.list, element as bigint);
  return apply({ name: 'exactSlots', parameters: ['x'], exact }, [value], 'float64');
}

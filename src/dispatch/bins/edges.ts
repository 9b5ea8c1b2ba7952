/** The edges of bins: those that a caller gives, or even ones. */
import { type DType, isBig } from '../../core/dtypes.js';
import { describe, wrongKind, wrongValue } from '../../core/errors.js';
import { isArrayInput, toNDArray } from '../../core/input.js';
import { allocate } from '../../core/memory.js';
import { copyOf } from '../../core/ndarray.js';
import { floatThresholds, integerThresholds, type Thresholds } from '../../kernels/bins/slots.js';
import { extremeFold } from '../../kernels/folds/extreme.js';
import type { Call } from '../reduce/definition.js';
import { foldLanes } from '../reduce/routines.js';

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

/** The least and the greatest of all that takes part, or 0 and 1 where nothing does. */
function rangeOfData(call: Call): number[] {
  const { caller, x } = call;
  const dims = [...x.shape.keys()];
  const all = { dims, kept: [], keptShape: [], laneLength: x.length, weights: undefined };
  const whole = { ...call, ...all };
  const [low] = foldLanes(extremeFold(-1), whole);
  const [high] = foldLanes(extremeFold(1), whole);
  if (Number.isNaN(low)) return [0, 1];
  if (Number.isFinite(low) && Number.isFinite(high)) return [low, high];
  throw new RangeError(
    `${caller}: x must be finite, unless range or the edges are given; got values from ${low} to ${high}`,
  );
}

/** The edges of equal bins, rounded at each step as NumPy's are. For float32 data they are float32 values. */
export function evenEdges(call: Call, bins: number, range: readonly number[] | undefined): Edges {
  const store = call.dtype === 'float32' ? Math.fround : Number;
  const round = range ? Number : store;
  const [least, most] = range ?? rangeOfData(call);
  const [low, high] = least < most ? [least, most] : [round(least - 0.5), round(most + 0.5)];
  const floats = allocate(call.caller, 'float64', bins + 1);
  const step = round(round(high - low) / bins);
  for (let i = 0; i < bins; i++) {
    const share = i / bins;
    // A range may be wider than the largest float.
    const edge = step < Infinity ? round(round(i) * step) + low : low * (1 - share) + high * share;
    floats[i] = store(edge);
  }
  floats[bins] = store(high);
  if (floats.every((edge, i) => i === 0 || floats[i - 1] < edge)) return { floats };
  throw new RangeError(
    `${call.caller}: bins must be few enough for their edges to differ from ${least} to ${most}; got ${bins}`,
  );
}

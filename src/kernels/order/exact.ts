/** Order statistics of 64-bit integers, with no rounding before the result is truncated toward zero. */
import type { BigDType, Buffers, DType } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import type { Lane } from '../lanes/lane.js';
import { positionOf, type QuantileMethod } from './quantile.js';
import { droppedAmong, upperMiddleOf } from './statistics.js';
import { weightedNeighbours, weightedReader } from './weighted.js';

export type Bigints = Buffers[BigDType];

/** A quantile is held in fixed point, as a multiple of 2^-128. */
const ONE = 0x100000000000000000000000000000000n;
const fixed = (value: number): bigint => BigInt(Math.trunc(value * 2 ** 128));

/** Makes a function that gives the elements of a lane that take part, which the caller must not change. */
function bigintReader(caller: string, dtype: DType): (lane: Lane, copies: boolean) => Bigints {
  let room: Bigints | undefined;
  return (lane, copies) => {
    const { length } = lane;
    const { data, stride, offset = 0 } = lane.stored() ?? {};
    const stored = stride === 1 && (data as Bigints).subarray(offset, offset + length);
    if (stored && !copies) return stored;
    if (!room || room.length < length) room = allocate(caller, dtype as BigDType, length);
    const values = room;
    let n = stored ? length : 0;
    if (stored) values.set(stored);
    else
      lane.visit((value) => {
        values[n++] = value as bigint;
      });
    return values.subarray(0, n);
  };
}

/** Makes a function that gives the elements of one lane after another in ascending order. */
export function bigintSorter(
  caller: string,
  dtype: DType,
  sorted = false,
): (lane: Lane) => Bigints {
  const read = bigintReader(caller, dtype);
  return (lane) => (sorted ? read(lane, false) : read(lane, true).sort());
}

/** The mean of some quantiles in fixed point. NaN for those of an empty lane. */
export function truncatedMean(quantiles: readonly (bigint | undefined)[]): bigint | number {
  let sum = 0n;
  for (const quantile of quantiles) {
    if (quantile === undefined) return NaN;
    sum += quantile;
  }
  return sum / (ONE * BigInt(quantiles.length));
}

/** A quantile in fixed point. */
export function exactQuantile(
  sorted: Bigints,
  method: QuantileMethod,
  p: number,
): bigint | undefined {
  if (sorted.length === 0) return undefined;
  const position = positionOf(method, sorted.length, p);
  const low = sorted[Math.floor(position)];
  const gap = sorted[Math.ceil(position)] - low;
  const fraction = position % 1;
  // A float product rounds 10 times 0.3 to 3, which truncation would otherwise make 2.
  return low * ONE + (gap < 2 ** 32 ? fixed(Number(gap) * fraction) : gap * fixed(fraction));
}

function sumOf(sorted: Bigints, first: number, last: number): bigint {
  let sum = 0n;
  for (let rank = first; rank <= last; rank++) sum += sorted[rank];
  return sum;
}

export function exactTrimmedMean(sorted: Bigints, discard: number, blends: boolean): unknown {
  const n = sorted.length;
  if (n === 0) return NaN;
  const dropped = droppedAmong(n, discard, blends);
  const [first, last] = [Math.floor(dropped), n - 1 - Math.floor(dropped)];
  const wide = sumOf(sorted, first, last);
  const count = BigInt(last + 1 - first);
  if (dropped === first) return wide / count;
  const narrow = wide - sorted[first] - sorted[last];
  const share = fixed(dropped - first);
  const blend = wide * (count - 2n) * (ONE - share) + narrow * count * share;
  return blend / (count * (count - 2n) * ONE);
}

export function exactUpperMidmean(sorted: Bigints): unknown {
  if (sorted.length < 6) return NaN;
  const [first, last] = upperMiddleOf(sorted.length);
  return sumOf(sorted, first, last) / BigInt(last + 1 - first);
}

/** How many of the first `length` values, which ascend, lie below `value`. */
export function rankOf(sorted: Bigints, value: bigint, length = sorted.length): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Makes a function for weighted quantiles in fixed point. It selects among the ranks of the values. */
export function exactWeightedQuantiles(
  caller: string,
  dtype: DType,
  averages: boolean,
): (lane: Lane, ps: readonly number[]) => (bigint | undefined)[] {
  const readWeighted = weightedReader(caller);
  const read = bigintReader(caller, dtype);
  return (lane, ps) => {
    const weighted = readWeighted(lane);
    if (weighted.n === 0) return ps.map(() => undefined);
    const values = read(lane, false);
    const sorted = values.toSorted();
    for (let i = 0; i < values.length; i++) weighted.values[i] = rankOf(sorted, values[i]);
    return weightedNeighbours(
      weighted,
      ps,
      averages,
      (low, high) => ((sorted[low] + sorted[high]) * ONE) / 2n,
    );
  };
}

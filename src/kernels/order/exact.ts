/** Ranks lanes of 64-bit integers by sorting them. Nothing is rounded before a result is truncated toward zero. */
import type { BigDType, Buffers } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import type { Lane } from '../lanes/lane.js';
import type { Ranker, Ranking } from './statistics.js';

type Bigints = Buffers[BigDType];

type Fraction = readonly [numerator: bigint, denominator: bigint];

/** A float takes part as a multiple of 2^-128. */
const ONE = 0x100000000000000000000000000000000n;
const scaled = (value: number): bigint => BigInt(Math.trunc(value * 2 ** 128));

function between([a, m]: Fraction, [b, n]: Fraction, fraction: number): Fraction {
  const [gap, denominator] = [b * m - a * n, m * n];
  // A float product rounds 10 times 0.3 to 3, which truncation would otherwise make 2.
  const isSmall = denominator === 1n && gap < 2 ** 32;
  const step = isSmall ? scaled(Number(gap) * fraction) : gap * scaled(fraction);
  return [a * n * ONE + step, denominator * ONE];
}

const truncated = ([numerator, denominator]: Fraction): bigint => numerator / denominator;

/** As `interpolate`, and then truncated. */
export function interpolateExactly(low: bigint, high: bigint, fraction: number): bigint {
  return truncated(between([low, 1n], [high, 1n], fraction));
}

/** How many of some ascending values lie below `value`. */
export function rankOf<T>(sorted: ArrayLike<T>, value: T): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Makes a function that copies the elements that take part in one lane after another. */
export function bigintReader(caller: string, dtype: BigDType): (lane: Lane) => Bigints {
  let values = allocate(caller, dtype, 0);
  return (lane) => {
    if (values.length < lane.length) values = allocate(caller, dtype, lane.length);
    let n = 0;
    lane.visit((value) => {
      values[n++] = value as bigint;
    });
    return values.subarray(0, n);
  };
}

export function exactRanker(caller: string, dtype: BigDType, sorted: boolean): Ranker<Fraction> {
  const read = bigintReader(caller, dtype);

  function rank(lane: Lane): Ranking<Fraction> | undefined {
    const ascending = sorted && !lane.filtered ? lane : read(lane).sort();
    function mean(first: number, last: number): Fraction {
      let sum = 0n;
      for (let i = first; i <= last; i++) sum += ascending.at(i) as bigint;
      return [sum, BigInt(last + 1 - first)];
    }
    const n = ascending.length;
    return n > 0 ? { n, at: (i) => mean(i, i), mean } : undefined;
  }

  return { rank, between, resultOf: truncated };
}

/**
 * What the transcendental functions share: the two formats, polynomials and exact steps.
 *
 * Each function has a twin in kernels/fast/elements, which has the same roundings in the same order.
 */
import type { Operation } from '../../core/lazy/operation.js';

export interface Format {
  /** Whether it is float32. */
  readonly single: boolean;
  /** Rounding the float64 result of `+`, `-`, `*` or `/` gives that of the format's own arithmetic. */
  readonly round: (value: number) => number;
  /** Adding this rounds a number to a whole one. */
  readonly rounder: number;
  /** ln 2 in two parts. The first is so short that its product with any exponent is exact. */
  readonly ln2High: number;
  readonly ln2Low: number;
}

function formatOf(single: boolean): Format {
  // One function serves both formats, since V8 inlines no call that has had several targets.
  const round = (value: number): number => (single ? Math.fround(value) : value);
  const ln2High = single ? 0xb17 / 2 ** 12 : 0xb17217f7 / 2 ** 32;
  const ln2Low = round(Math.LN2 - ln2High + 2.3190468138462996e-17);
  return { single, round, rounder: 1.5 * 2 ** (single ? 23 : 52), ln2High, ln2Low };
}

export const FLOAT64: Format = /* @__PURE__ */ formatOf(false);
const FLOAT32: Format = /* @__PURE__ */ formatOf(true);

/** The row of a function of one number that has a form for each format. */
export function rowOf(name: string, compute: (x: number, format: Format) => number): Operation {
  return {
    name,
    parameters: ['x'],
    inFloat32: 'result',
    loop(n, to, [x], single) {
      for (let i = 0; i < n; i++) to[i] = compute(x[i], single ? FLOAT32 : FLOAT64);
    },
  };
}

/** The coefficients of a polynomial in each format, from that of the highest power down. */
export interface Series {
  readonly float64: readonly number[];
  readonly float32: readonly number[];
}

export function factorial(n: number): number {
  return n > 1 ? n * factorial(n - 1) : 1;
}

export function seriesOf(terms64: number, terms32: number, term: (n: number) => number): Series {
  const first = (length: number): number[] => Array.from({ length }, (_, n) => term(n)).reverse();
  return { float64: first(terms64), float32: first(terms32) };
}

/**
 * Horner's rule on the odd and the even terms apart, which halves the chain of operations that wait on
 * each other. The number of terms is even.
 */
export function polynomial(series: Series, x: number, { single, round }: Format): number {
  const terms = single ? series.float32 : series.float64;
  const square = round(x * x);
  let odd = round(terms[0]);
  let even = round(terms[1]);
  for (let i = 2; i < terms.length; i += 2) {
    odd = round(round(odd * square) + round(terms[i]));
    even = round(round(even * square) + round(terms[i + 1]));
  }
  return round(round(odd * x) + even);
}

/** The number `high + low`, which has more digits than the format. */
export interface Pair {
  readonly high: number;
  readonly low: number;
}

/**
 * A sum and its rounding error (Dekker's Fast2Sum). It is exact if `a` is a multiple of the last place
 * of `b`, as it is when it is zero or the larger.
 */
export function exactSum(a: number, b: number, { round }: Format): Pair {
  const high = round(a + b);
  return { high, low: round(round(a - high) + b) };
}

/** The whole number nearest to a small `x`. A tie goes to the even side. */
export function nearestWhole(x: number, { round, rounder }: Format): number {
  return round(x + rounder) - rounder;
}

const bytes = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** A float64 cut to its first `bits` significant bits, so that products with it can be exact. */
export function leadingBits(x: number, bits: 17 | 26): number {
  bytes.setFloat64(0, x);
  if (bits < 21) bytes.setInt32(0, bytes.getInt32(0) & (-1 << (21 - bits)));
  bytes.setInt32(4, bits > 21 ? bytes.getInt32(4) & (-1 << (53 - bits)) : 0);
  return bytes.getFloat64(0);
}

/** The whole k that puts a positive and normal x / 2^k in [1, 2). */
export function exponentOf(x: number): number {
  bytes.setFloat64(0, x);
  return (bytes.getInt32(0) >> 20) - 1023;
}

/** 2^k, for a whole k that is the exponent of a normal number. */
export function powerOfTwo(k: number): number {
  bytes.setInt32(0, (k + 1023) << 20);
  bytes.setInt32(4, 0);
  return bytes.getFloat64(0);
}

/**
 * x 2^k. The power is applied in two halves, so that overflow and underflow happen in the last product,
 * with one rounding.
 */
export function timesPowerOfTwo(x: number, k: number): number {
  return x * powerOfTwo(k >> 1) * powerOfTwo(k - (k >> 1));
}

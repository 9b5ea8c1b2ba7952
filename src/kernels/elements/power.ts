/**
 * `a ** b` in float64, within about a unit in the last place.
 *
 * It is e^(b ln a). The exponent can be as large as 745, so ln a needs 11 bits more than a float64 has.
 * Where a float64 holds the true result, the error before the last rounding is too small to change it.
 */
import type { Operation } from '../../core/lazy/operation.js';
import { doublingsIn, expLimit, factorsOf, plusExpm1, withLogLimits } from './exponential.js';
import {
  exactSum,
  FLOAT64,
  leadingBits,
  type Pair,
  polynomial,
  seriesOf,
  timesPowerOfTwo,
} from './floats.js';

/** The Taylor series of 2 (atanh(s) - s - s³/3) / s⁵, in s². */
const ATANH_SERIES = /* @__PURE__ */ seriesOf(12, 0, (n) => 2 / (2 * n + 5));

/**
 * s and d with ln(1 + f) = 2 atanh(s) + 2 atanh(d). s is f / (2 + f) cut to 17 bits, so that its cube is
 * exact. d follows from the addition formula of tanh, and its numerator is exact.
 */
function atanhArguments(f: number): Pair {
  const s = leadingBits(f / (2 + f), 17);
  const fHigh = leadingBits(f, 26);
  const remainder = f - 2 * s - s * fHigh - s * (f - fHigh);
  return { high: s, low: remainder / (2 + (f - s * f)) };
}

/**
 * ln x to about 64 bits, for a positive and finite x. The high part has 26 bits. The three large terms,
 * k ln 2, 2s and 2s³/3, are summed with their rounding errors.
 */
function longLog(x: number): Pair {
  const { k, f } = factorsOf(x, FLOAT64);
  const { high: s, low: d } = atanhArguments(f);
  const z = s * s;
  const cube = z * s;
  const cubic = cube * (2 / 3);
  const lostFromCubic = (2 * (cube - cubic) - cubic) * (1 / 3);
  const small = d * (2 + d * d * (2 / 3)) + (k * FLOAT64.ln2Low + lostFromCubic);
  const tail = cube * z * polynomial(ATANH_SERIES, z, FLOAT64) + small;
  const first = exactSum(k * FLOAT64.ln2High, 2 * s, FLOAT64);
  const second = exactSum(first.high, cubic, FLOAT64);
  const high = leadingBits(second.high + tail, 26);
  return { high, low: second.high - high + tail + (first.low + second.low) };
}

/** e^(high + low), where that is within the limit of `exp`. */
function longExp(high: number, low: number): number {
  const k = doublingsIn(high + low, FLOAT64);
  const r = exactSum(high - k * FLOAT64.ln2High, low - k * FLOAT64.ln2Low, FLOAT64);
  return timesPowerOfTwo(plusExpm1(1, r, FLOAT64), k);
}

/**
 * x ** b, for an x that is not negative and a b that is not 0. As in JavaScript, 1 ** Infinity is
 * e^(Infinity · 0), a NaN.
 */
function powerOfMagnitude(x: number, b: number): number {
  const { high, low } = longLog(x);
  const bHigh = leadingBits(b, 26);
  const ordinary = longExp(bHigh * high, (b - bHigh) * high + b * low);
  const rough = b * withLogLimits(x, high);
  const extreme = rough < 0 ? 0 : rough * Infinity;
  return Math.abs(rough) < expLimit(FLOAT64) ? ordinary : extreme;
}

/** a ** b from |a| ** b, for a negative a or -0. */
function withNegativeBase(magnitude: number, a: number, b: number): number {
  if (Math.trunc(b) === b) return Math.trunc(0.5 * b) === 0.5 * b ? magnitude : -magnitude;
  return a < 0 && a > -Infinity ? NaN : magnitude;
}

function powerOf(a: number, b: number): number {
  if (b === 0) return 1;
  if (b === 2) return a * a;
  const magnitude = powerOfMagnitude(Math.abs(a), b);
  return a < 0 || Object.is(a, -0) ? withNegativeBase(magnitude, a, b) : magnitude;
}

export const power: Operation = {
  name: 'power',
  parameters: ['a', 'b'],
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = powerOf(a[i], b[i]);
  },
};

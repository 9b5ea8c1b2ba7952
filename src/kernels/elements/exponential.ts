/** `exp`, `expm1`, `tanh`, `log` and `log1p`, each within about a unit in the last place. */
import type { Operation } from '../../core/lazy/operation.js';
import {
  exactSum,
  exponentOf,
  type Format,
  factorial,
  nearestWhole,
  type Pair,
  polynomial,
  powerOfTwo,
  rowOf,
  type Series,
  seriesOf,
  timesPowerOfTwo,
} from './floats.js';

/** Beyond this, e^x is 0 or infinite. */
export function expLimit({ single }: Format): number {
  return single ? 105 : 746;
}

/** The Taylor series of (e^r - 1 - r) / r², and of (e^r - 1 - r - r²/2) / r³. */
const EXP_SERIES = /* @__PURE__ */ seriesOf(12, 6, (n) => 1 / factorial(n + 2));
const EXPM1_SERIES = /* @__PURE__ */ seriesOf(12, 6, (n) => 1 / factorial(n + 3));

/** The whole k nearest to x / ln 2. Then e^x is 2^k e^r, for |r| up to (ln 2) / 2. */
export function doublingsIn(x: number, format: Format): number {
  const { round } = format;
  return nearestWhole(round(x * round(Math.LOG2E)), format);
}

/** e^r - 1 for r = x - k ln 2, accurate enough to be added to 1. */
function expm1OfRest(x: number, k: number, format: Format): number {
  const { round, ln2High, ln2Low } = format;
  const r = round(round(x - k * ln2High) - round(k * ln2Low));
  return round(r + round(round(r * r) * polynomial(EXP_SERIES, r, format)));
}

/** start + e^r - 1, with little error but the last rounding. `start` is 0, or larger than r in size. */
export function plusExpm1(start: number, r: Pair, format: Format): number {
  const { round } = format;
  const square = round(r.high * r.high);
  const cubic = round(round(square * r.high) * polynomial(EXPM1_SERIES, r.high, format));
  const sum = exactSum(start, r.high, format);
  const lost = round(sum.low + round(r.low * round(1 + r.high)));
  return round(sum.high + round(round(0.5 * square) + round(cubic + lost)));
}

export const exp: Operation = /* @__PURE__ */ rowOf('exp', (value, format) => {
  const x = Math.min(Math.max(value, -expLimit(format)), expLimit(format));
  const k = doublingsIn(x, format);
  return timesPowerOfTwo(format.round(1 + expm1OfRest(x, k, format)), k);
});

/** Beyond this, e^-x is lost beside 1 in either format. */
const SATURATION = 40;

/** e^x - 1 is 2^k ((1 - 2^-k) + (e^r - 1)). For a large k, 2^-k only has to be negligible. */
export const expm1: Operation = /* @__PURE__ */ rowOf('expm1', (value, format) => {
  const { round, ln2High, ln2Low } = format;
  const x = Math.min(Math.max(value, -SATURATION), expLimit(format));
  const k = doublingsIn(x, format);
  const r = exactSum(round(x - k * ln2High), round(k * -ln2Low), format);
  const start = round(1 - powerOfTwo(-Math.min(k, 100)));
  return x === 0 ? x : timesPowerOfTwo(plusExpm1(start, r, format), k);
});

/**
 * The polynomial in z = x² that equals (tanh(x) / x - 1) / z at the Chebyshev nodes of [0, 0.75²]. The
 * Taylor series would need twice the terms.
 */
const TANH_SERIES: Series = {
  float64: [
    5.985399672039163e-7, -3.833589294501544e-6, 1.3601729022897116e-5, -3.784864316675998e-5,
    9.628953316427487e-5, -2.389332673687292e-4, 5.899837682081133e-4, -0.0014558275482916571,
    0.003592127305771337, -0.008863235479105364, 0.021869488534033452, -0.0539682539682076,
    0.13333333333333294, -0.3333333333333333,
  ],
  float32: [0.0019095024, -0.007933808, 0.021615319, -0.053935852, 0.13333179, -0.3333333],
};

/** Away from 0, tanh x is 1 - 2 / (e^2x + 1). Near 0 that cancels, and a polynomial takes over. */
export const tanh: Operation = /* @__PURE__ */ rowOf('tanh', (value, format) => {
  const { round } = format;
  const x = Math.min(Math.abs(value), SATURATION);
  if (x < 0.75) {
    const z = round(x * x);
    return Math.sign(value) * (x + round(x * round(z * polynomial(TANH_SERIES, z, format))));
  }
  const k = doublingsIn(x + x, format);
  const scale = powerOfTwo(k);
  const denominator = round(scale * expm1OfRest(x + x, k, format) + round(scale + 1));
  return Math.sign(value) * (1 - round(2 / denominator));
});

/** The Taylor series of 2 (atanh(s) / s - 1) / s², in s². */
const LOG_SERIES = /* @__PURE__ */ seriesOf(10, 4, (n) => 2 / (2 * n + 3));

/** The number 2^k (1 + f). */
interface Factors {
  readonly k: number;
  readonly f: number;
}

/** The k that puts a normal x / 2^k in [least, 2 least), for `least` between 0.5 and 1. */
function exponentAbove(x: number, least: number): number {
  const k = exponentOf(x);
  return x < 2 * least * powerOfTwo(k) ? k : k + 1;
}

/** The factors of a positive x, with 1 + f from √½ to √2. A subnormal is scaled up first. */
export function factorsOf(x: number, { round }: Format): Factors {
  const isTiny = x < 2 ** -1022;
  const normal = isTiny ? x * 2 ** 54 : x;
  const k = exponentAbove(normal, round(Math.SQRT1_2));
  return { k: isTiny ? k - 54 : k, f: timesPowerOfTwo(normal, -k) - 1 };
}

/**
 * k ln 2 + ln(1 + f). With s = f / (2 + f), the second is 2 atanh(s), which is summed as
 * f - f²/2 + s (f²/2 + the series), the small parts first.
 */
function logOfFactors({ k, f }: Factors, format: Format): number {
  const { round, ln2High, ln2Low } = format;
  const s = round(f / round(2 + f));
  const z = round(s * s);
  const halfSquare = round(0.5 * f * f);
  const series = round(z * polynomial(LOG_SERIES, z, format));
  const small = round(round(s * round(halfSquare + series)) + round(k * ln2Low));
  return k * ln2High + round(f - round(halfSquare - small));
}

/** ln x, given what it is if x is positive and finite. */
export function withLogLimits(x: number, ordinary: number): number {
  if (x > 0) return x < Infinity ? ordinary : x;
  return x === 0 ? -Infinity : NaN;
}

export const log: Operation = /* @__PURE__ */ rowOf('log', (x, format) =>
  withLogLimits(x, logOfFactors(factorsOf(x, format), format)),
);

/**
 * The rounded 1 + x gives only k. Then f is x / 2^k + (2^-k - 1), which is exact for 1 + f from 0.75 to
 * 1.5, until 2^-k is too small to matter.
 */
export const log1p: Operation = /* @__PURE__ */ rowOf('log1p', (x, format) => {
  const { round } = format;
  const k = exponentAbove(round(1 + x), 0.75);
  const f = round(timesPowerOfTwo(x, -k) + round(timesPowerOfTwo(1, -k) - 1));
  return x === 0 ? x : withLogLimits(1 + x, logOfFactors({ k, f }, format));
});

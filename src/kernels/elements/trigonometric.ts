/** `sin` and `cos`, within a unit in the last place for any angle. */
import type { Operation } from '../../core/lazy/operation.js';
import {
  exactSum,
  exponentOf,
  FLOAT64,
  type Format,
  factorial,
  leadingBits,
  nearestWhole,
  type Pair,
  polynomial,
  powerOfTwo,
  rowOf,
  seriesOf,
} from './floats.js';

/** The angle `quarters` π/2 + `rest`, for |rest| up to about π/4. Only the last two bits of `quarters` count. */
interface Angle {
  readonly quarters: number;
  readonly rest: Pair;
}

/** `reduceNear` takes angles below this. */
function nearLimit({ single }: Format): number {
  return single ? 2 ** 10 : 2 ** 22;
}

/**
 * π/2 in four parts, each being what the others before it leave. The first three are rounded to
 * multiples of 2^-30, 2^-53 and 2^-84, or in float32 of 2^-13, 2^-24 and 2^-38.
 */
const HALF_PI_PARTS = {
  float64: [
    1.5707963267341256, 6.077105485502443e-11, -4.978996252159425e-17, 1.6446256936324258e-26,
  ],
  float32: [1.57080078125, -4.470348358154297e-6, 1.5894329408183694e-8, -1.074634630414406e-12],
};

/**
 * Cody and Waite's reduction. Only the last part of π/2 brings a rounding, so the rest is accurate even
 * next to a multiple of π/2.
 */
function reduceNear(x: number, format: Format): Angle {
  const { single, round } = format;
  const parts = single ? HALF_PI_PARTS.float32 : HALF_PI_PARTS.float64;
  const k = nearestWhole(round(x * round(2 / Math.PI)), format);
  const { high, low } = exactSum(x - k * parts[0] - k * parts[1], k * -parts[2], format);
  return { quarters: k, rest: { high, low: round(low - round(k * parts[3])) } };
}

/** The first 1216 bits of 1 / 2π after the point. */
const TURNS_PER_RADIAN = /* @__PURE__ */ BigInt(
  '0x28be60db9391054a7f09d5f47d4d377036d8a5664f10e4107f9458eaf7aef1586dc91b8e909374b8' +
    '01924bba827464873f877ac72c4a69cfba208d7d4baed1213a671c09ad17df904e64758e60d4ce7d' +
    '272117e2ef7e4a0ec7fe25fff7816603fbcbc462d6829b47db4d9fb3c9f2c26dd3d18fd9a797fa8b' +
    '5d49eeb1faf97c5ecf41ce7de294a4ba9afed7ec47e357421580cc11bf1edaea',
);

/**
 * x / 2π less its whole part, in units of 2^-128, for a finite x from the near limit up. It is Payne and
 * Hanek's method: x is m 2^e, so the first e bits of 1 / 2π give only whole turns.
 */
function fractionOfTurn(x: number): bigint {
  const e = exponentOf(x) - 52;
  const m = BigInt(x * powerOfTwo(-e));
  const turnBits = BigInt.asUintN(192, TURNS_PER_RADIAN >> BigInt(1216 - 192 - e));
  return BigInt.asUintN(128, (m * turnBits) >> 64n);
}

/** π/2 to 26 bits, and what that leaves. */
const HALF_PI: Pair = { high: 1.5707963407039642, low: -1.3909067614167116e-8 };

/** An angle in quarter turns as one in radians. The product of the leading bits is exact. */
function timesHalfPi(angle: Pair): Pair {
  const high = leadingBits(angle.high, 26);
  const low = angle.high - high + angle.low;
  return exactSum(high * HALF_PI.high, high * HALF_PI.low + low * (Math.PI / 2), FLOAT64);
}

/**
 * No float64 is nearer to a multiple of π/2 than 2^-62 quarter turns, so more than 60 of the 126 bits of
 * the rest are significant.
 */
function reduceFar(x: number): Angle {
  const turn = fractionOfTurn(x);
  const rest = BigInt.asIntN(128, turn << 2n);
  const quarters = Number(turn >> 126n) + Number(rest < 0n);
  const top = Number(rest >> 75n) * 2 ** -53;
  const middle = Number(BigInt.asUintN(53, rest >> 22n)) * 2 ** -106;
  const bottom = Number(BigInt.asUintN(22, rest)) * 2 ** -128;
  const sum = exactSum(top, middle, FLOAT64);
  return { quarters, rest: timesHalfPi({ high: sum.high, low: sum.low + bottom }) };
}

/** The Taylor series of (sin r - r) / r³ and of (cos r - 1 + r²/2) / r⁴, in r². */
const SIN_SERIES = /* @__PURE__ */ seriesOf(8, 4, (n) => (n % 2 ? 1 : -1) / factorial(2 * n + 3));
const COS_SERIES = /* @__PURE__ */ seriesOf(8, 4, (n) => (n % 2 ? -1 : 1) / factorial(2 * n + 4));

/**
 * The sine of the angle plus `ahead` quarter turns, which is ± the sine or the cosine of the rest. The
 * low part of the rest comes in by the derivative.
 */
function sineOf(angle: Angle, ahead: number, format: Format): number {
  const { round } = format;
  const { high: r, low } = angle.rest;
  const z = round(r * r);
  const parabola = exactSum(1, round(-0.5 * z), format);
  const quarters = angle.quarters + ahead;
  const sign = quarters & 2 ? -1 : 1;
  if ((quarters & 1) === 0) {
    const series = round(round(r * z) * polynomial(SIN_SERIES, z, format));
    return sign * (r + round(series + round(low * parabola.high)));
  }
  const series = round(round(z * z) * polynomial(COS_SERIES, z, format));
  return sign * (parabola.high + round(series + round(parabola.low - round(low * r))));
}

/** sin(x + ahead π/2), for an x that is not negative. A far float32 is computed as a float64. */
function shiftedSine(x: number, ahead: number, format: Format): number {
  if (!Number.isFinite(x)) return NaN;
  if (x < nearLimit(format)) return sineOf(reduceNear(x, format), ahead, format);
  return format.single ? shiftedSine(x, ahead, FLOAT64) : sineOf(reduceFar(x), ahead, format);
}

export const sin: Operation = /* @__PURE__ */ rowOf(
  'sin',
  (x, format) => Math.sign(x) * shiftedSine(Math.abs(x), 0, format),
);

export const cos: Operation = /* @__PURE__ */ rowOf('cos', (x, format) =>
  shiftedSine(Math.abs(x), 1, format),
);

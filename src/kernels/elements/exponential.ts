/**
 * `exp` and `log`, within a unit in the last place. Each is written twice, for numbers and for vectors,
 * with the same roundings in the same order, so that no element depends on which of them computed it.
 */
import type { Code, Operation, Vectors } from '../../core/lazy/operation.js';
import * as wasm from '../simd/generator/instructions.js';

const { ADD, SUBTRACT, MULTIPLY, SELECT, integer } = wasm;

interface Format {
  /** The bits of the fraction, and the bias of the exponent. */
  readonly fraction: number;
  readonly bias: number;
  /** Beyond this, `exp` is 0 or infinite. */
  readonly limit: number;
  /** ln 2 in two parts. The first is so short that its product with any exponent is exact. */
  readonly ln2High: number;
  readonly ln2Low: number;
  readonly log2e: number;
  readonly rootOfHalf: number;
  /** The Taylor series of (e^r - 1 - r) / r², and of 2 (atanh(s) / s - 1) / s² in s², highest first. Each has an even number of terms. */
  readonly expSeries: Float64Array;
  readonly logSeries: Float64Array;
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

function formatOf(single: boolean): Format {
  const ln2High = Math.floor(Math.LN2 * 2 ** (single ? 12 : 32)) / 2 ** (single ? 12 : 32);
  const lostFromLn2 = 2.3190468138462996e-17;
  const series = (length: number, term: (power: number) => number): Float64Array =>
    Float64Array.from({ length }, (_, i) => rounded(term(length - 1 - i), single));
  return {
    fraction: single ? 23 : 52,
    bias: single ? 127 : 1023,
    limit: single ? 105 : 746,
    ln2High,
    ln2Low: rounded(Math.LN2 - ln2High + lostFromLn2, single),
    log2e: rounded(Math.LOG2E, single),
    rootOfHalf: rounded(Math.SQRT1_2, single),
    expSeries: series(single ? 6 : 12, (power) => 1 / factorial(power + 2)),
    logSeries: series(single ? 4 : 10, (power) => 2 / (2 * power + 3)),
  };
}

const FORMATS = /* @__PURE__ */ [false, true].map(formatOf);
const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

function rounded(value: number, single: boolean): number {
  return single ? Math.fround(value) : value;
}

/** Horner's rule on the odd and the even terms apart, which halves the chain of operations that wait on each other. */
function polynomial(series: Float64Array, x: number, single: boolean): number {
  const square = rounded(x * x, single);
  let odd = series[0];
  let even = series[1];
  for (let i = 2; i < series.length; i += 2) {
    odd = rounded(rounded(odd * square, single) + series[i], single);
    even = rounded(rounded(even * square, single) + series[i + 1], single);
  }
  return rounded(rounded(odd * x, single) + even, single);
}

function polynomialOfVector(
  { apply, constant, keep }: Vectors,
  series: Float64Array,
  x: Code,
): Code {
  const square = keep(apply(MULTIPLY, x, x));
  const [odd, even] = [0, 1].map((parity) =>
    Array.from(series, constant)
      .filter((_, i) => i % 2 === parity)
      .reduce((value, next) => apply(ADD, apply(MULTIPLY, value, square), next)),
  );
  return apply(ADD, apply(MULTIPLY, odd, x), even);
}

function powerOfTwo(exponent: number): number {
  bits.setInt32(0, (exponent + 1023) << 20);
  bits.setInt32(4, 0);
  return bits.getFloat64(0);
}

/** Adding this rounds a float to a whole number, and leaves that, plus twice the bias, in its low bits. */
function rounderOf({ fraction, bias }: Format): number {
  return 1.5 * 2 ** fraction + 2 * bias;
}

/**
 * e^x is 2^k e^r, for a whole k and |r| up to (ln 2) / 2. The power is applied in two halves, so that
 * overflow and underflow happen in the last product, with one rounding.
 */
export const exp: Operation = {
  name: 'exp',
  parameters: ['x'],
  fourLanes: 'result',
  loop(n, to, [values], single) {
    const { limit, log2e, ln2High, ln2Low, expSeries } = FORMATS[+single];
    const rounder = rounderOf(FORMATS[+single]);
    for (let i = 0; i < n; i++) {
      const x = Math.min(Math.max(values[i], -limit), limit);
      const k = rounded(rounded(x * log2e, single) + rounder, single) - rounder;
      const r = rounded(rounded(x - k * ln2High, single) - rounded(k * ln2Low, single), single);
      const tail = rounded(rounded(r * r, single) * polynomial(expSeries, r, single), single);
      const near = rounded(1 + rounded(r + tail, single), single);
      to[i] = near * powerOfTwo(k >> 1) * powerOfTwo(k - (k >> 1));
    }
  },
  vector(vectors, [value]) {
    const { apply, constant, keep, single } = vectors;
    const { fraction, limit, log2e, ln2High, ln2Low, expSeries } = FORMATS[+single];
    const rounder = constant(rounderOf(FORMATS[+single]));
    const x = keep(
      apply(wasm.LESSER, apply(wasm.GREATER, value, constant(-limit)), constant(limit)),
    );
    const shifted = keep(apply(ADD, apply(MULTIPLY, x, constant(log2e)), rounder));
    const k = keep(apply(SUBTRACT, shifted, rounder));
    const coarse = apply(SUBTRACT, x, apply(MULTIPLY, k, constant(ln2High)));
    const r = keep(apply(SUBTRACT, coarse, apply(MULTIPLY, k, constant(ln2Low))));
    const tail = apply(MULTIPLY, apply(MULTIPLY, r, r), polynomialOfVector(vectors, expSeries, r));
    const near = apply(ADD, constant(1), apply(ADD, r, tail));
    const half = keep(apply(wasm.SHIFT_RIGHT, shifted, integer(1)));
    return [half, apply(wasm.SUBTRACT_BITS, shifted, half)].reduce(
      (product, exponent) =>
        apply(MULTIPLY, product, apply(wasm.SHIFT_LEFT, exponent, integer(fraction))),
      near,
    );
  },
};

/** Denormals are scaled up by 2 to this power first. */
const LIFT = 54;

/**
 * ln x is k ln 2 + ln(1 + f), for 1 + f from √½ to √2. With s = f / (2 + f), the second is 2 atanh(s),
 * which is summed as f - f²/2 + s (f²/2 + the series), the small parts first.
 */
export const log: Operation = {
  name: 'log',
  parameters: ['x'],
  fourLanes: 'result',
  loop(n, to, [values], single) {
    const { rootOfHalf, ln2High, ln2Low, logSeries } = FORMATS[+single];
    for (let i = 0; i < n; i++) {
      const x = values[i];
      const lift = x < 2 ** -1022 ? LIFT : 0;
      bits.setFloat64(0, lift ? x * 2 ** LIFT : x);
      const high = bits.getInt32(0);
      bits.setInt32(0, (high & 0xfffff) | 0x3fe00000);
      const isLow = bits.getFloat64(0) < rootOfHalf;
      const k = (high >> 20) - 1022 - lift - +isLow;
      const f = bits.getFloat64(0) * (1 + +isLow) - 1;
      const s = rounded(f / rounded(2 + f, single), single);
      const z = rounded(s * s, single);
      const halfSquare = rounded(0.5 * f * f, single);
      const rest = rounded(
        halfSquare + rounded(z * polynomial(logSeries, z, single), single),
        single,
      );
      const small = rounded(rounded(s * rest, single) + rounded(k * ln2Low, single), single);
      const near = rounded(f - rounded(halfSquare - small, single), single);
      to[i] = x > 0 && x < Infinity ? k * ln2High + near : Math.log(x);
    }
  },
  vector(vectors, [x]) {
    const { apply, constant, keep, single } = vectors;
    const { fraction, bias, rootOfHalf, ln2High, ln2Low, logSeries } = FORMATS[+single];
    const isTiny = keep(apply(wasm.LESS, x, constant(2 ** (1 - bias))));
    const normal = keep(apply(SELECT, apply(MULTIPLY, x, constant(2 ** LIFT)), x, isTiny));
    // The bits of -Infinity are those of the sign and the exponent.
    const above = apply(wasm.SUBTRACT_BITS, normal, constant(rootOfHalf));
    const exponent = keep(apply(wasm.AND, above, constant(-Infinity)));
    const f = keep(apply(SUBTRACT, apply(wasm.SUBTRACT_BITS, normal, exponent), constant(1)));
    const biased = apply(
      wasm.SHIFT_RIGHT,
      apply(wasm.ADD_BITS, exponent, constant(1)),
      integer(fraction),
    );
    const offset = apply(
      ADD,
      constant(2 ** fraction + bias),
      apply(wasm.AND, isTiny, constant(LIFT)),
    );
    const k = keep(apply(SUBTRACT, apply(wasm.OR, biased, constant(2 ** fraction)), offset));
    const s = keep(apply(wasm.DIVIDE, f, apply(ADD, constant(2), f)));
    const z = keep(apply(MULTIPLY, s, s));
    const halfSquare = keep(apply(MULTIPLY, apply(MULTIPLY, constant(0.5), f), f));
    const rest = apply(
      ADD,
      halfSquare,
      apply(MULTIPLY, z, polynomialOfVector(vectors, logSeries, z)),
    );
    const small = apply(ADD, apply(MULTIPLY, s, rest), apply(MULTIPLY, k, constant(ln2Low)));
    const near = apply(SUBTRACT, f, apply(SUBTRACT, halfSquare, small));
    const result = apply(ADD, apply(MULTIPLY, k, constant(ln2High)), near);
    const finite = apply(SELECT, result, x, apply(wasm.LESS, x, constant(Infinity)));
    const withZero = apply(SELECT, constant(-Infinity), finite, apply(wasm.EQUAL, x, constant(0)));
    return apply(wasm.OR, withZero, apply(wasm.LESS, x, constant(0)));
  },
};

/** Where a quantile lies among sorted values, and its value there. */
import { roundHalfEven } from '../elements/arithmetic.js';

/** Hyndman and Fan's continuous family. It is one product, so that it never falls as `p` rises. */
function continuous(alpha: number, beta: number): (n: number, p: number) => number {
  return (n, p) => (n + 1 - alpha - beta) * p + (alpha - 1);
}

/** For each of NumPy's methods, where the quantile `p` of `n` values lies among their sorted positions. */
export const METHODS = {
  inverted_cdf: (n: number, p: number): number => Math.ceil(n * p) - 1,
  averaged_inverted_cdf: (n: number, p: number): number =>
    (Math.ceil(n * p) - 1 + Math.floor(n * p)) / 2,
  closest_observation: (n: number, p: number): number => roundHalfEven(n * p) - 1,
  interpolated_inverted_cdf: /* @__PURE__ */ continuous(0, 1),
  hazen: /* @__PURE__ */ continuous(1 / 2, 1 / 2),
  weibull: /* @__PURE__ */ continuous(0, 0),
  linear: /* @__PURE__ */ continuous(1, 1),
  median_unbiased: /* @__PURE__ */ continuous(1 / 3, 1 / 3),
  normal_unbiased: /* @__PURE__ */ continuous(3 / 8, 3 / 8),
  lower: (n: number, p: number): number => Math.floor((n - 1) * p),
  higher: (n: number, p: number): number => Math.ceil((n - 1) * p),
  midpoint: (n: number, p: number): number =>
    (Math.floor((n - 1) * p) + Math.ceil((n - 1) * p)) / 2,
  nearest: (n: number, p: number): number => roundHalfEven((n - 1) * p),
};

/** The name of a way to estimate a quantile. They are NumPy's. */
export type QuantileMethod = keyof typeof METHODS;

/**
 * The position, from 0 to `n - 1`. One within rounding error of a whole number is that number, so
 * that an infinite neighbour gets no weight by accident.
 */
export function positionOf(method: QuantileMethod, n: number, p: number): number {
  const position = Math.max(0, Math.min(METHODS[method](n, p), n - 1));
  const whole = Math.round(position);
  return Math.abs(position - whole) < 2 * Number.EPSILON * whole ? whole : position;
}

/**
 * The value a `fraction` of the way from `low` up to `high`. It never falls as the fraction rises,
 * and never overflows. A zero is positive, since selection takes the two zeros as equal.
 */
export function interpolate(low: number, high: number, fraction: number): number {
  if (fraction === 0 || low === high) return low + 0;
  const gap = high - low;
  if (!Number.isFinite(gap)) return low * (1 - fraction) + high * fraction;
  const middle = Number.isFinite(low + high) ? (low + high) / 2 + 0 : low / 2 + high / 2;
  if (fraction === 0.5) return middle;
  return fraction < 0.5
    ? Math.min(low + gap * fraction, middle)
    : Math.max(high + 0 - gap * (1 - fraction), middle);
}

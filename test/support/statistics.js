// Oracles for the statistics, in exact arithmetic where there is any. Nothing here calls the package.
import { elementOf, indicesOf, lanesOf } from './oracle.js';

/** Test values are multiples of 2^-80, so as fixed point they are exact integers. */
const BITS = 80;
const fixed = (value) => BigInt(value * 2 ** BITS);
const total = (values) => values.reduce((a, b) => a + b, 0n);
const allFinite = (...lists) => lists.every((list) => list.every(Number.isFinite));

/** The lanes of `x` as numbers, with `others` at the same positions. */
export function pairedLanesOf(x, other, options) {
  const { dims, skipNaN } = options;
  const inner = indicesOf(dims.map((dim) => x.shape[dim]));
  const kept = [...x.shape.keys()].filter((dim) => !dims.includes(dim));
  return lanesOf(x, options).map(({ values, positions, outer }) => {
    const pairs = positions
      .map((position, i) => {
        const index = x.shape.map((_, dim) =>
          dims.includes(dim) ? inner[position][dims.indexOf(dim)] : outer[kept.indexOf(dim)],
        );
        return [Number(values[i]), Number(elementOf(other, index))];
      })
      .filter(([, second]) => !(skipNaN && Number.isNaN(second)));
    return [pairs.map(([first]) => first), pairs.map(([, second]) => second)];
  });
}

/** The sum of the products, and that of their sizes. */
export function dotOf(a, b) {
  const size = a.reduce((sum, value, i) => sum + Math.abs(value * b[i]), 0);
  if (!allFinite(a, b)) return [a.reduce((sum, value, i) => sum + value * b[i], 0), 0];
  return [Number(total(a.map((value, i) => fixed(value) * fixed(b[i])))) / 2 ** (2 * BITS), size];
}

/** The weighted sum of the products of the deviations of some lists from their means. */
export function comomentOf(lists, weights = lists[0].map(() => 1)) {
  if (!allFinite(...lists) || weights.length === 0) return NaN;
  const whole = weights.map(fixed);
  const weight = total(whole);
  const deviations = lists.map((list) => {
    const sum = total(list.map((value, i) => fixed(value) * whole[i]));
    return list.map((value) => fixed(value) * weight - sum);
  });
  const sum = total(whole.map((own, i) => deviations.reduce((term, list) => term * list[i], own)));
  return Number(sum / weight ** BigInt(lists.length)) / 2 ** (BITS * (lists.length + 1));
}

/** The moment of an order about the mean, over that power of the standard deviation. */
export function standardMomentOf(values, order) {
  const moment = (power) => comomentOf(Array(power).fill(values)) / values.length;
  return moment(order) / moment(2) ** (order / 2);
}

// Reductions by nested loops and exact arithmetic. Nothing here calls the package.
import { expect } from 'vitest';

/** Every index of `shape`, in row-major order. */
export function indicesOf(shape) {
  return shape.reduce(
    (heads, size) => heads.flatMap((head) => Array.from({ length: size }, (_, i) => [...head, i])),
    [[]],
  );
}

/** The element of `x`, which is broadcast if `index` asks for it. */
export function elementOf({ dtype, data, shape, strides, offset }, index) {
  const extra = index.length - shape.length;
  let at = offset;
  for (let dim = 0; dim < shape.length; dim++)
    if (shape[dim] > 1) at += index[dim + extra] * strides[dim];
  return dtype === 'bool' ? data[at] !== 0 : data[at];
}

export const flatten = (x) => indicesOf(x.shape).map((index) => elementOf(x, index));

/** The lanes of `x` in row-major order, each as the values that take part and their positions. */
export function lanesOf(x, { dims = [...x.shape.keys()], where, skipNaN }) {
  const kept = [...x.shape.keys()].filter((dim) => !dims.includes(dim));
  const inner = indicesOf(dims.map((dim) => x.shape[dim]));
  return indicesOf(kept.map((dim) => x.shape[dim])).map((outer) => {
    const lane = { values: [], positions: [], outer, length: inner.length };
    const index = [...x.shape];
    for (const [i, dim] of kept.entries()) index[dim] = outer[i];
    for (let position = 0; position < inner.length; position++) {
      for (let i = 0; i < dims.length; i++) index[dims[i]] = inner[position][i];
      const value = elementOf(x, index);
      if ((where && !elementOf(where, index)) || (skipNaN && Number.isNaN(value))) continue;
      lane.values.push(value);
      lane.positions.push(position);
    }
    return lane;
  });
}

export function shapeOf(x, { dims, keepdims }) {
  return x.shape.flatMap((size, dim) => (dims.includes(dim) ? (keepdims ? [1] : []) : [size]));
}

/** Test values are multiples of 2^-128, so as fixed point they are exact integers. */
const UNIT = 2 ** 128;
const fixed = (value) => BigInt(Number(value) * UNIT);
const add = (a, b) => a + b;
const allFinite = (values) => values.every((value) => Number.isFinite(Number(value)));

export function sumOf(values) {
  if (!allFinite(values)) return values.filter((value) => !Number.isFinite(value)).reduce(add);
  return Number(values.map(fixed).reduce(add, 0n)) / UNIT;
}

export function varianceOf(values, correction = 1) {
  const n = values.length;
  if (!allFinite(values) || n <= correction) return NaN;
  const whole = values.map(fixed);
  const squares = whole.map((value) => value * value).reduce(add, 0n);
  return (
    Number(BigInt(n) * squares - whole.reduce(add, 0n) ** 2n) / UNIT / UNIT / n / (n - correction)
  );
}

export function extremeOf(values, pick) {
  return values.length === 0 ? NaN : values.map(Number).reduce((a, b) => pick(a, b));
}

export function positionOf({ values, positions }, pick) {
  const best = extremeOf(values, pick);
  return (
    positions[values.findIndex((value) => Number(value) === best || Number.isNaN(value))] ?? -1
  );
}

/** The size against which the rounding error of a sum is measured. */
export const magnitudeOf = (values) =>
  values.reduce((total, value) => total + Math.abs(Number(value)), 0);

/** Equal as by `Object.is` where there is no tolerance; else within it, or both the same non-finite. */
export function expectClose(actual, expected, tolerance = 0) {
  const close =
    tolerance > 0 && Number.isFinite(expected) && Math.abs(actual - expected) <= tolerance;
  if (!close && !Object.is(actual, expected)) expect(actual).toBe(expected);
}

/** The values in ascending order, or `undefined` if there are none or one is NaN. */
export function sortedOf(values) {
  const sorted = Float64Array.from(values, Number).sort();
  return sorted.length === 0 || Number.isNaN(sorted.at(-1)) ? undefined : [...sorted];
}

/** The linear quantile, and the error allowed for it. */
export function quantileOf(values, p) {
  const sorted = sortedOf(values);
  if (!sorted) return [NaN];
  const position = (sorted.length - 1) * p;
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  if (low === high) return [low + 0];
  return [low * (1 - (position % 1)) + high * (position % 1), 1e-15 * magnitudeOf([low, high])];
}

/** The mean, and the error allowed for it. */
export const meanOf = (values) => [
  sumOf(values) / values.length,
  (1e-14 * magnitudeOf(values)) / values.length,
];

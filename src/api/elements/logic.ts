/** Comparisons, which are exact on 64-bit integers, and what combines their results. */
import { defineElementwise } from '../../dispatch/elements/define.js';
import * as comparison from '../../kernels/elements/comparison.js';
import * as selection from '../../kernels/elements/selection.js';
import type { Binary, Ternary, Unary } from './types.js';

/**
 * Whether each pair is equal. It takes strings too. A missing value equals nothing.
 *
 * @example
 * equal(['a', 'b'], 'a').toArray(); // => [true, false]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For an operand that is neither an array, a number nor a string.
 */
export const equal: Binary<'bool', string> = /* @__PURE__ */ defineElementwise(comparison.equal);

/**
 * The opposite of `equal`.
 *
 * @example
 * notEqual([1, -9999, NaN], -9999).toArray(); // => [true, false, true]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For an operand that is neither an array, a number nor a string.
 */
export const notEqual: Binary<'bool', string> = /* @__PURE__ */ defineElementwise(
  comparison.notEqual,
);

/**
 * `a < b`, broadcast.
 *
 * @example
 * less([1, 2], 2).toArray(); // => [true, false]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const less: Binary<'bool'> = /* @__PURE__ */ defineElementwise(comparison.less);

/**
 * `a <= b`, broadcast.
 *
 * @example
 * lessEqual([2, 3], 2).toArray(); // => [true, false]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const lessEqual: Binary<'bool'> = /* @__PURE__ */ defineElementwise(comparison.lessEqual);

/**
 * `a > b`, broadcast. In every comparison, a bare number beside `float32` data is rounded to float32.
 *
 * @example
 * greater(Float32Array.of(0.1, 0.2), 0.1).toArray(); // => [false, true]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const greater: Binary<'bool'> = /* @__PURE__ */ defineElementwise(comparison.greater);

/**
 * `a >= b`, broadcast.
 *
 * @example
 * greaterEqual([1, 2], 2).toArray(); // => [false, true]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const greaterEqual: Binary<'bool'> = /* @__PURE__ */ defineElementwise(
  comparison.greaterEqual,
);

/**
 * Whether each element is NaN, `null` or `undefined`.
 *
 * @example
 * isnan([1, NaN, null]).toArray(); // => [false, true, true]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const isnan: Unary<'bool'> = /* @__PURE__ */ defineElementwise(selection.isnan);

/**
 * Whether each element is neither infinite nor NaN.
 *
 * @example
 * isfinite([1, Infinity, NaN]).toArray(); // => [true, false, false]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const isfinite: Unary<'bool'> = /* @__PURE__ */ defineElementwise(comparison.isfinite);

/**
 * Whether each element is false, 0 or NaN.
 *
 * @example
 * logicalNot([true, false]).toArray(); // => [false, true]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const logicalNot: Unary<'bool'> = /* @__PURE__ */ defineElementwise(selection.logicalNot);

/**
 * Whether both of each pair are truthy.
 *
 * @example
 * logicalAnd([true, true], [1, 0]).toArray(); // => [true, false]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const logicalAnd: Binary<'bool'> = /* @__PURE__ */ defineElementwise(selection.logicalAnd);

/**
 * Whether either of each pair is truthy.
 *
 * @example
 * logicalOr([true, false], 0).toArray(); // => [true, false]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const logicalOr: Binary<'bool'> = /* @__PURE__ */ defineElementwise(selection.logicalOr);

/**
 * `where(condition, a, b)` gives `a` where the condition is truthy, else `b`.
 *
 * @example
 * where([true, false], [1, 2], NaN).toArray(); // => [1, NaN]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const where: Ternary<'condition'> = /* @__PURE__ */ defineElementwise(selection.where);

/** Arithmetic, rounding and bounds. */
import { defineElementwise } from '../../dispatch/elements/define.js';
import * as arithmetic from '../../kernels/elements/arithmetic.js';
import type { Binary, Ternary, Unary } from './types.js';

/**
 * `a + b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * add([[1], [2]], [10, 20]).toArray(); // => [[11, 21], [12, 22]]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const add: Binary = /* @__PURE__ */ defineElementwise(arithmetic.add);

/**
 * `a - b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * subtract([5, 7], 1).toArray(); // => [4, 6]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const subtract: Binary = /* @__PURE__ */ defineElementwise(arithmetic.subtract);

/**
 * `a * b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * multiply([5, 7], [2, 3]).toArray(); // => [10, 21]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const multiply: Binary = /* @__PURE__ */ defineElementwise(arithmetic.multiply);

/**
 * `a / b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * divide(1, [2, 0]).toArray(); // => [0.5, Infinity]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const divide: Binary = /* @__PURE__ */ defineElementwise(arithmetic.divide);

/**
 * The absolute value of each element.
 *
 * @example
 * abs([-2, 3]).toArray(); // => [2, 3]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const abs: Unary = /* @__PURE__ */ defineElementwise(arithmetic.abs);

/**
 * `-x`.
 *
 * @example
 * negative([2, 0]).toArray(); // => [-2, -0]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const negative: Unary = /* @__PURE__ */ defineElementwise(arithmetic.negative);

/**
 * `x * x`.
 *
 * @example
 * square([-3, 4]).toArray(); // => [9, 16]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const square: Unary = /* @__PURE__ */ defineElementwise(arithmetic.square);

/**
 * The square root of each element, which is NaN for a negative one.
 *
 * @example
 * sqrt([9, -1]).toArray(); // => [3, NaN]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const sqrt: Unary = /* @__PURE__ */ defineElementwise(arithmetic.sqrt);

/**
 * Each element rounded down.
 *
 * @example
 * floor([1.7, -1.2]).toArray(); // => [1, -2]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const floor: Unary = /* @__PURE__ */ defineElementwise(arithmetic.floor);

/**
 * Each element rounded up.
 *
 * @example
 * ceil([1.2, -1.7]).toArray(); // => [2, -1]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const ceil: Unary = /* @__PURE__ */ defineElementwise(arithmetic.ceil);

/**
 * Each element rounded to the nearest whole number, and a tie to the even one.
 *
 * @example
 * round([0.5, 1.5, 2.6]).toArray(); // => [0, 2, 3]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const round: Unary = /* @__PURE__ */ defineElementwise(arithmetic.round);

/**
 * The sign of each element. It keeps the dtype, NaN and -0.
 *
 * @example
 * signum([-3, -0, NaN, 8]).toArray(); // => [-1, -0, NaN, 1]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const signum: Unary<'same'> = /* @__PURE__ */ defineElementwise(arithmetic.signum);

/**
 * The smaller of each pair, with NaN and signed zeros as in `Math.min`.
 *
 * @example
 * minimum([1, 5, NaN], 3).toArray(); // => [1, 3, NaN]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const minimum: Binary = /* @__PURE__ */ defineElementwise(arithmetic.minimum);

/**
 * The larger of each pair, with NaN and signed zeros as in `Math.max`.
 *
 * @example
 * maximum([1, 5, NaN], 3).toArray(); // => [3, 5, NaN]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const maximum: Binary = /* @__PURE__ */ defineElementwise(arithmetic.maximum);

/**
 * `clip(x, low, high)` is `minimum(maximum(x, low), high)`, so it passes NaN on.
 *
 * @example
 * clip([-1, 0.5, 9], 0, 1).toArray(); // => [0, 0.5, 1]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const clip: Ternary<'value'> = /* @__PURE__ */ defineElementwise(arithmetic.clip);

/** The functions of `Math` that are not rounded exactly. Each is within two units in the last place. */
import { defineElementwise } from '../../dispatch/elements/define.js';
import * as exponential from '../../kernels/elements/exponential.js';
import { power as raise } from '../../kernels/elements/power.js';
import * as trigonometric from '../../kernels/elements/trigonometric.js';
import type { Binary, Unary } from './types.js';

/**
 * e to the power of each element.
 *
 * @example
 * exp([0, -Infinity]).toArray(); // => [1, 0]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const exp: Unary = /* @__PURE__ */ defineElementwise(exponential.exp);

/**
 * `exp(x) - 1`, accurate near 0.
 *
 * @example
 * expm1([1e-20]).toArray(); // => [1e-20]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const expm1: Unary = /* @__PURE__ */ defineElementwise(exponential.expm1);

/**
 * The natural logarithm of each element.
 *
 * @example
 * log([1, 0, -1]).toArray(); // => [0, -Infinity, NaN]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const log: Unary = /* @__PURE__ */ defineElementwise(exponential.log);

/**
 * `log(1 + x)`, accurate near 0.
 *
 * @example
 * log1p([1e-20]).toArray(); // => [1e-20]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const log1p: Unary = /* @__PURE__ */ defineElementwise(exponential.log1p);

/**
 * The sine of each element, in radians.
 *
 * @example
 * sin([0, Math.PI / 2]).toArray(); // => [0, 1]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const sin: Unary = /* @__PURE__ */ defineElementwise(trigonometric.sin);

/**
 * The cosine of each element, in radians.
 *
 * @example
 * cos([0, Math.PI]).toArray(); // => [1, -1]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const cos: Unary = /* @__PURE__ */ defineElementwise(trigonometric.cos);

/**
 * The hyperbolic tangent of each element.
 *
 * @example
 * tanh([0, Infinity]).toArray(); // => [0, 1]
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const tanh: Unary = /* @__PURE__ */ defineElementwise(exponential.tanh);

/**
 * `a ** b`, broadcast.
 *
 * @example
 * power([2, 9], [3, 0.5]).toArray(); // => [8, 3]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const power: Binary = /* @__PURE__ */ defineElementwise(raise);

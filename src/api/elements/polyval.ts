import { wrongValue } from '../../core/errors.js';
import { type ArrayOrLazy, toNDArray } from '../../core/input.js';
import { constantOf } from '../../core/lazy/expression.js';
import { copyOf } from '../../core/ndarray.js';
import { assignable } from '../../dispatch/assignable.js';
import { applyTo, MOST_OPERATIONS } from '../../dispatch/elements/define.js';
import { outcomeOf, toOperand } from '../../dispatch/elements/operands.js';
import * as arithmetic from '../../kernels/elements/arithmetic.js';
import type { Unary } from './types.js';

/**
 * A polynomial at each element, by Horner's rule. The coefficients go from the highest degree down.
 *
 * @example
 * polyval([4, 2, 6, -17], [10, -3]).toArray(); // => [4243, -125]
 * @throws {RangeError} If `coefficients` is not one-dimensional, or has over 1,000 values for a lazy `x`.
 * @throws {TypeError} For a string or an object among the coefficients or the elements.
 */
export const polyval: Unary<'float', [coefficients: ArrayOrLazy]> = /* @__PURE__ */ assignable(
  'polyval',
  (caller, [given, x, ...rest], assigns) => {
    const list = toNDArray(caller, 'coefficients', given);
    if (list.ndims !== 1) throw wrongValue(caller, 'coefficients', 'one-dimensional', list);
    const variable = toOperand(caller, 'x', x, 'numbers');
    const outcome = outcomeOf(caller, [variable], rest, assigns);
    const isLong = list.length > MOST_OPERATIONS;
    if (isLong && (variable.tracer || (variable.isLazy && !assigns))) {
      const takes = `at most ${MOST_OPERATIONS} in a lazy expression or a formula`;
      throw wrongValue(caller, 'coefficients', takes, list);
    }
    // No coefficients make the polynomial 0.
    const coefficients =
      list.length > 0 ? copyOf(caller, list, 'float64', 'row-major').data : Float64Array.of(0);
    const constants = Array.from(isLong ? [] : coefficients, (value) => ({
      expression: constantOf(value),
    }));
    const operation = isLong ? arithmetic.longPolyval(coefficients) : arithmetic.polyval;
    const result = applyTo(caller, operation, [variable, ...constants], outcome);
    return assigns ? rest[0] : result;
  },
);

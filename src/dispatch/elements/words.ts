/**
 * Keeps sums, differences and comparisons of 64-bit integers on SIMD. Each integer is read as a high
 * and a low word, which float64 combines exactly, so joining the two rounds only once.
 */
import { type DType, isBig, isFloat } from '../../core/dtypes.js';
import { apply, constantOf, type Expression } from '../../core/lazy/expression.js';
import type { Operation } from '../../core/lazy/operation.js';
import { add, multiply, subtract } from '../../kernels/elements/arithmetic.js';
import { toFloat } from '../../kernels/elements/selection.js';
import { WORD } from '../../kernels/folds/wide/fold.js';
import { wordsOf } from '../read/words.js';

/** The high and the low word of a whole number, or `undefined` if the expression may be another. */
function wordsOfOperand(node: Expression): Expression[] | undefined {
  if (node.kind === 'constant') {
    const value = node.value as bigint;
    if (
      !(typeof value === 'bigint' || Number.isInteger(value)) ||
      Math.abs(Number(value)) > WORD * WORD
    )
      return undefined;
    return [BigInt(value) >> 32n, BigInt.asUintN(32, BigInt(value))].map((word) =>
      constantOf(Number(word)),
    );
  }
  return wordsOf(node);
}

/** Whether it is a bare number that no integer stands for: a fraction, -0, an infinity or NaN. */
function isOnlyFloat(node: Expression): boolean {
  if (node.kind !== 'constant' || typeof node.value !== 'number') return false;
  return !Number.isInteger(node.value) || Object.is(node.value, -0);
}

/** As `apply`, with the same elements, but where it can without the need to compute them one by one. */
export function applyByWords(
  operation: Operation,
  operands: readonly Expression[],
  dtype: DType,
): Expression {
  const plain = apply(operation, operands, dtype);
  const compares = operation.result === 'bool' && dtype === 'bool';
  if (
    !operation.exact ||
    operands.length !== 2 ||
    !(compares || isFloat(dtype)) ||
    !operands.some((x) => isBig(x.dtype))
  )
    return plain;
  // Beside such a number, the nearest float64 of an integer gives the same.
  if (operands.some(isOnlyFloat))
    return apply(
      operation,
      operands.map((x) => (isBig(x.dtype) ? apply(toFloat, [x], 'float64') : x)),
      dtype,
    );
  const [a, b] =
    compares || operation === add || operation === subtract ? operands.map(wordsOfOperand) : [];
  if (!a || !b) return plain;
  const [high, low] = [0, 1].map((word) =>
    apply(compares ? subtract : operation, [a[word], b[word]], 'float64'),
  );
  const whole = apply(
    add,
    [apply(multiply, [high, constantOf(WORD)], 'float64'), low],
    compares ? 'float64' : dtype,
  );
  return compares ? apply(operation, [whole, constantOf(0)], dtype) : whole;
}

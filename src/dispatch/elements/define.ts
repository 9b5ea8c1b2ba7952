/** The factory of element-wise functions. Each call builds an expression, which is evaluated unless it is lazy. */

import { type DType, isBig, isFloat } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { apply, constantOf, type Expression, nodesOf } from '../../core/lazy/expression.js';
import type { Operation } from '../../core/lazy/operation.js';
import { toFloat } from '../../kernels/elements/selection.js';
import { assignable } from '../assignable.js';
import { evaluate, lazyOf } from './evaluate.js';
import { nearFloat32, type Operand, type Outcome, outcomeOf, toOperand } from './operands.js';
import { applyToSmall } from './small.js';

export const MOST_OPERATIONS = 1000;

/** The result's dtype where the caller names none. Bare values and conditions have no say. */
function naturalDtype({ result, conditions = 0 }: Operation, operands: readonly Operand[]): DType {
  if (result === 'bool') return result;
  const dtypes = operands
    .filter(({ expression }, i) => i >= conditions && expression.kind !== 'constant')
    .map(({ expression }) => expression.dtype);
  if (result === 'same') return dtypes[0] ?? 'float64';
  return dtypes.length > 0 && dtypes.every((dtype) => dtype === 'float32') ? 'float32' : 'float64';
}

function comparable(expressions: Expression[]): Expression[] {
  if (!expressions.some(({ dtype }) => dtype === 'float32')) return expressions;
  return expressions.map((node) =>
    node.kind === 'constant' && typeof node.value === 'number'
      ? constantOf(nearFloat32(node.value))
      : node,
  );
}

/** A `generic` result has bigints only from such an operand: a 64-bit array or a bare bigint. */
function isWide(node: Expression): boolean {
  return isBig(node.dtype) || (node.kind === 'constant' && typeof node.value === 'bigint');
}

/** For each operation that a user wrote, at least the number under it. Counting them exactly is rarely needed. */
const bounds = new WeakMap<Expression, number>();

export function checkSize<Node extends Expression>(caller: string, node: Node): Node {
  if (node.kind !== 'application') return node;
  const boundOf = (operand: Expression): number =>
    operand.kind === 'application' ? (bounds.get(operand) ?? Infinity) : 0;
  let bound = node.operands.reduce((total, operand) => total + boundOf(operand), 1);
  if (bound > MOST_OPERATIONS)
    bound = 1 + nodesOf([node]).filter((part) => bounds.has(part)).length;
  if (bound > MOST_OPERATIONS) {
    throw new RangeError(
      `${caller}: an expression must have at most ${MOST_OPERATIONS} operations; got ${bound}. Evaluate a part of it with array()`,
    );
  }
  bounds.set(node, bound);
  return node;
}

/** The operation on checked operands: a stand-in, a lazy array or a stored one, as they are. */
export function applyTo(
  caller: string,
  operation: Operation,
  operands: readonly Operand[],
  outcome: Outcome,
): unknown {
  const { shape, order, out } = outcome;
  const natural = naturalDtype(operation, operands);
  const dtype = outcome.dtype ?? natural;
  const given = operands.map(({ expression }) => expression);
  const expressions = natural === 'bool' && !operation.conditions ? comparable(given) : given;
  const tracer = operands.find((operand) => operand.tracer)?.tracer;
  if (tracer) {
    if (outcome.dtype) {
      const takes = 'left out in a formula, where every number is float64';
      throw wrongKind(caller, 'dtype and out', takes, dtype);
    }
    const own = operands.map((operand, i) =>
      tracer.adopt(caller, operation.parameters[i], operand),
    );
    return tracer.standIn(
      checkSize(caller, apply(operation, own, natural === 'bool' ? natural : 'float64')),
    );
  }
  const keepsBigints = isBig(dtype) || (dtype === 'generic' && expressions.some(isWide));
  const applyAs = (stored: DType): Expression => apply(operation, expressions, stored);
  if (!out && operands.some(({ isLazy }) => isLazy)) {
    const givesNumbers = dtype === 'generic' && natural !== 'bool' && !keepsBigints;
    const expression = givesNumbers ? apply(toFloat, [applyAs('float64')], dtype) : applyAs(dtype);
    return lazyOf(checkSize(caller, expression), shape, order);
  }
  // Storing a result casts it anyway, so the operation need not, unless that is to be exact.
  const computed =
    isFloat(dtype) || keepsBigints ? dtype : natural === 'bool' ? natural : 'float64';
  return evaluate({ caller, shape, out, resultDtype: dtype }, applyAs(computed), order);
}

/** `Signature` is the public type, which the declaration states. */
export function defineElementwise<Signature>(operation: Operation): Signature {
  const { name, parameters, takesAnything } = operation;
  const scalars = takesAnything ? 'numbers and strings' : 'numbers';
  return assignable(name, (caller, given, assigns) => {
    const small = !assigns && given.length === parameters.length && applyToSmall(operation, given);
    if (small) return small;
    const operands = parameters.map((parameter, i) =>
      toOperand(caller, parameter, given[i], scalars),
    );
    const rest = given.slice(parameters.length);
    const result = applyTo(caller, operation, operands, outcomeOf(caller, operands, rest, assigns));
    return assigns ? rest[0] : result;
  });
}

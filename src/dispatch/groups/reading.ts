/** Hands an engine one expression, to be read in row-major order as codes are. */
import { axesOf, mergeAxes, unitAxis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { lengthOf } from '../../core/shape.js';
import { engineFor, LEAST_FOR_ENGINE, type Reading } from '../../kernels/engine/plans.js';
import { compiles, Program } from '../../kernels/engine/program.js';
import type { Source } from '../read/source.js';

/** The reading, and the node of the expression. `undefined` where the plain kernels have to run, or will be done sooner. */
export function readingInOrder(
  { caller, shape, leaves, operandOf }: Source,
  expression: Expression,
): [reading: Reading, node: number] | undefined {
  if (lengthOf(shape) < LEAST_FOR_ENGINE || !compiles([expression])) return undefined;
  const program = new Program(operandOf);
  const node = program.add(expression);
  // A walk ends with an index, which is not used here.
  const operands = [...leaves.map(({ strides }) => strides), shape.map(() => 0)];
  const axes = [unitAxis(operands.length), ...mergeAxes(axesOf(shape, operands, shape.keys()))];
  const walk = { axes, offsets: [...leaves.map(({ offset }) => offset), 0] };
  const engine = engineFor(program, walk);
  return engine && [{ caller, engine, program, walk }, node];
}

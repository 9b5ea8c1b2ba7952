/** Hands an engine one expression, to be read in row-major order as codes are. */
import { axesOf, mergeAxes, unitAxis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { lengthOf } from '../../core/shape.js';
import { LEAST_FOR_ENGINE, type Reading, readingOf } from '../../kernels/engine/plans.js';
import type { Source } from '../read/source.js';

/** `undefined` where the plain kernels have to run, or will be done sooner. */
export function readingInOrder(source: Source, expression: Expression): Reading | undefined {
  const { shape, leaves } = source;
  if (lengthOf(shape) < LEAST_FOR_ENGINE) return undefined;
  // A walk ends with an index, which is not used here.
  const operands = [...leaves.map(({ strides }) => strides), shape.map(() => 0)];
  const axes = [unitAxis(operands.length), ...mergeAxes(axesOf(shape, operands, shape.keys()))];
  const offsets = [...leaves.map(({ offset }) => offset), 0];
  return readingOf(source, { axes, offsets }, [expression]);
}

/** The plans that store elements. Each function gives false where the plain kernels have to run. */
import type { Expression, Leaf } from '../../core/lazy/expression.js';
import type { Walk } from './inputs.js';
import { type Operands, type Output, readingOf, runPlan } from './plans.js';

/** Stores the values of an expression. The last two axes of the walk are taken a block at a time. */
export function runEvaluation(
  operands: Operands,
  walk: Walk,
  value: Expression,
  output: Output,
): boolean {
  const reading = readingOf(operands, walk, [value]);
  if (!reading) return false;
  return runPlan(reading, { name: 'evaluate', modules: [] }, (plan) => {
    plan.output(output);
    plan.node(value);
  });
}

/** Copies the slices at `indices` of the last axis but one, `step` apart in the result. */
export function runTaking(
  caller: string,
  x: Leaf,
  walk: Walk,
  indices: Int32Array | Float64Array,
  step: number,
  output: Output,
): boolean {
  const reading = readingOf({ caller, operandOf: () => 0 }, walk, [x]);
  // WebAssembly would have to copy each slice twice.
  if (reading?.engine.name !== 'native') return false;
  return runPlan(reading, { name: 'takeSlices', modules: [] }, (plan) => {
    plan.buffer(indices);
    plan.number(step);
    plan.output(output);
  });
}

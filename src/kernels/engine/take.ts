/** The plan of `take`. */
import type { Leaf } from '../../core/lazy/expression.js';
import { currentEngine } from './current.js';
import type { Walk } from './inputs.js';
import { type Output, planOf } from './plans.js';
import { Program } from './program.js';

/**
 * Copies the slices at `indices` of the last axis but one, `step` apart in the result. False where there
 * is no native engine: WebAssembly would have to copy each slice twice.
 */
export function runTaking(
  caller: string,
  x: Leaf,
  walk: Walk,
  indices: Float64Array,
  step: number,
  { dtype, data }: Output,
): boolean {
  const engine = currentEngine();
  if (engine?.name !== 'native') return false;
  const program = new Program(() => 0);
  program.add(x);
  const plan = planOf({ caller, engine, program, walk });
  plan.buffer(indices);
  plan.number(step);
  plan.name(dtype);
  plan.buffer(data);
  return plan.run(caller, engine, { name: 'takeSlices', modules: [] });
}

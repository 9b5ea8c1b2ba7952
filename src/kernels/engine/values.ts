/** Starts the plan of a call that reads one value, and perhaps a mask and weights beside it. */
import type { Expression, Leaf } from '../../core/lazy/expression.js';
import type { PlanWriter } from './encode.js';
import type { Entry } from './engine.js';
import type { Walk } from './inputs.js';
import { engineFor, planOf } from './plans.js';
import { compiles, Program } from './program.js';

/** Who calls, and the number that each array has in the axes of the walk. */
export interface Operands {
  readonly caller: string;
  operandOf(leaf: Leaf): number;
}

/**
 * Writes a reading, the node of each value, after a flag for all but the first, and then what `writeRest` does.
 * False if no engine can run that, or it declines.
 */
export function runOnValues(
  entry: Entry,
  { caller, operandOf }: Operands,
  walk: Walk,
  values: readonly [Expression, ...(Expression | undefined)[]],
  writeRest: (plan: PlanWriter) => void,
): boolean {
  if (!compiles(values.filter((value) => value !== undefined))) return false;
  const program = new Program(operandOf);
  const nodes = values.map((value) => value && program.add(value));
  const engine = engineFor(program, walk);
  if (!engine) return false;
  const plan = planOf({ caller, engine, program, walk });
  for (const [i, node] of nodes.entries()) {
    if (i > 0) plan.flag(node !== undefined);
    if (node !== undefined) plan.number(node);
  }
  writeRest(plan);
  return plan.run(caller, engine, entry);
}

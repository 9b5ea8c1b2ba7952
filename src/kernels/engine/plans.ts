/**
 * What all plans have in common, and the plan of an evaluation. Each is written in the order in which the C++ reads it.
 *
 * An engine may decline a plan, as where a result does not fit its dtype. The result is then partly
 * written, and the plain kernels have to give the answer or the error.
 */
import type { DType, TypedArray } from '../../core/dtypes.js';
import { currentEngine, threadsOn } from './current.js';
import { PlanWriter } from './encode.js';
import type { CompiledEngine } from './engine.js';
import { areWithinReach, type Walk, writeViews, writeWalk } from './inputs.js';
import type { Program } from './program.js';

/** With fewer elements than this, making a plan takes longer than the plain kernels do. */
export const LEAST_FOR_ENGINE = 128;

/** A buffer that the last operand of a walk is an index into. */
export interface Output {
  readonly dtype: DType;
  readonly data: TypedArray;
}

/** The engine that can run a program over a walk, if any can. */
export function engineFor(program: Program, walk: Walk): CompiledEngine | undefined {
  return areWithinReach(program.inputs, walk) ? currentEngine() : undefined;
}

/** What every entry point is given: some expressions, and a walk over their arrays. */
export interface Reading {
  readonly caller: string;
  readonly engine: CompiledEngine;
  readonly program: Program;
  readonly walk: Walk;
}

/** Starts a plan with what read/reading.h reads. */
export function planOf({ caller, engine, program, walk }: Reading): PlanWriter {
  const plan = new PlanWriter();
  plan.number(threadsOn(engine));
  writeWalk(plan, program.inputs, walk);
  writeViews(caller, plan, program.inputs, walk);
  program.write(plan);
  return plan;
}

/**
 * Stores the values of node `value`. The last two axes of the walk are taken a block at a time. False if
 * there is no engine for it, or that declines.
 */
export function runEvaluation(
  caller: string,
  program: Program,
  value: number,
  walk: Walk,
  { dtype, data }: Output,
): boolean {
  const engine = engineFor(program, walk);
  if (!engine) return false;
  const plan = planOf({ caller, engine, program, walk });
  plan.name(dtype);
  plan.buffer(data);
  plan.number(value);
  return plan.run(caller, engine, { name: 'evaluate', modules: [] });
}

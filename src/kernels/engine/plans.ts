/**
 * The plans of the entry points. Each is written in the order in which the C++ reads it.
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
interface Reading {
  readonly caller: string;
  readonly engine: CompiledEngine;
  readonly program: Program;
  readonly walk: Walk;
}

function planOf(entry: string, { caller, engine, program, walk }: Reading): PlanWriter {
  const plan = new PlanWriter(entry);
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
  const plan = planOf('evaluate', { caller, engine, program, walk });
  plan.name(dtype);
  plan.buffer(data);
  plan.number(value);
  return plan.run(caller, engine);
}

/** A fold, by its name in folds/table.cpp, and the nodes of what it reads. */
export interface FoldTerm {
  readonly values: readonly number[];
  readonly name: string;
  readonly parameter: number;
  /** Which elements take part, unless all do. */
  readonly valid: number | undefined;
}

/** Some folds that share one reading of the data. */
export interface FoldPlan extends Reading {
  readonly terms: readonly FoldTerm[];
  /** So many kept axes start the walk. On those the index is a place in the result, and after them a position. */
  readonly keptCount: number;
  /** Whether the last kept axis is the inner loop, and not the last reduced one. */
  readonly across: boolean;
  /** For a search: the position that it starts from. */
  readonly start: number;
}

function foldPlanOf(entry: string, folds: FoldPlan): PlanWriter {
  const plan = planOf(entry, folds);
  plan.number(folds.keptCount);
  plan.flag(folds.across);
  plan.number(folds.start);
  plan.number(folds.terms.length);
  for (const { values, name, parameter, valid } of folds.terms) {
    plan.list(values);
    plan.name(name);
    plan.number(parameter);
    plan.flag(valid !== undefined);
    if (valid !== undefined) plan.number(valid);
  }
  return plan;
}

/** Writes the results of each term, or with `givesStates` each field of their states. False if the engine declines. */
export function runFolds(
  folds: FoldPlan,
  outputs: readonly Output[],
  givesStates = false,
): boolean {
  const plan = foldPlanOf('fold', folds);
  plan.flag(givesStates);
  plan.number(outputs.length);
  for (const { dtype, data } of outputs) {
    plan.name(dtype);
    plan.buffer(data);
  }
  return plan.run(folds.caller, folds.engine);
}

/** A field of integers gets their bits. */
export function runFoldsToStates(folds: FoldPlan, fields: readonly Float64Array[]): boolean {
  return runFolds(
    folds,
    fields.map((data) => ({ dtype: 'float64', data })),
    true,
  );
}

/** What happens to the data before the folds read it. This reads none. */
export function stagingOf(folds: FoldPlan): 'none' | 'copy' | 'convert' {
  const { caller, engine, program } = folds;
  const areTyped = program.inputs.every(({ leaf }) => ArrayBuffer.isView(leaf.data));
  if (!areTyped || !foldPlanOf('foldsInPlace', folds).run(caller, engine)) return 'convert';
  return engine.name === 'wasm' ? 'copy' : 'none';
}

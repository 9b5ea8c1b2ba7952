/** The plans of folds. */
import { FOLDS } from './binaries.js';
import type { PlanWriter } from './encode.js';
import type { Entry } from './engine.js';
import { type Output, planOf, type Reading } from './plans.js';

const FOLD: Entry = { name: 'fold', modules: [FOLDS] };
const FOLDS_IN_PLACE: Entry = { name: 'foldsInPlace', modules: [FOLDS] };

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

export function foldPlanOf(folds: FoldPlan): PlanWriter {
  const plan = planOf(folds);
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

export function writeOutputs(
  plan: PlanWriter,
  outputs: readonly Output[],
  givesStates: boolean,
): void {
  plan.flag(givesStates);
  plan.number(outputs.length);
  for (const { dtype, data } of outputs) {
    plan.name(dtype);
    plan.buffer(data);
  }
}

/** Writes the results of each term, or with `givesStates` each field of their states. False if the engine declines. */
export function runFolds(
  folds: FoldPlan,
  outputs: readonly Output[],
  givesStates = false,
): boolean {
  const plan = foldPlanOf(folds);
  writeOutputs(plan, outputs, givesStates);
  return plan.run(folds.caller, folds.engine, FOLD);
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
  if (!areTyped || !foldPlanOf(folds).run(caller, engine, FOLDS_IN_PLACE)) return 'convert';
  return engine.name === 'wasm' ? 'copy' : 'none';
}

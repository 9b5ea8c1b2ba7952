/** The plans of folds. */
import type { Expression } from '../../core/lazy/expression.js';
import type { FastFold } from '../folds/fold.js';
import { FOLDS } from './binaries.js';
import { type Output, type Plan, type Reading, runPlan } from './plans.js';

/** A compiled fold, and what it reads. */
export interface FastTerm {
  readonly fast: FastFold;
  readonly values: readonly Expression[];
  /** Which elements take part, unless all do. */
  readonly valid: Expression | undefined;
}

/** Some folds that share one reading of the data. */
export interface FoldPlan {
  readonly reading: Reading;
  readonly terms: readonly FastTerm[];
  /** So many kept axes start the walk. On those the index is a place in the result, and after them a position. */
  readonly keptCount: number;
  /** Whether the last kept axis is the inner loop, and not the last reduced one. */
  readonly across: boolean;
  /** For a search: the position that it starts from. */
  readonly start: number;
}

/** All that some terms read. */
export function rootsOf(terms: readonly FastTerm[]): Expression[] {
  const roots: Expression[] = [];
  for (const { values, valid } of terms) roots.push(...values, ...(valid ? [valid] : []));
  return roots;
}

/** The WebAssembly modules of some terms. */
export function modulesOf(terms: readonly FastTerm[]): string[] {
  return [FOLDS, ...terms.map(({ fast }) => fast.table)];
}

export function writeFolds(plan: Plan, { keptCount, across, start, terms }: FoldPlan): void {
  plan.number(keptCount);
  plan.flag(across);
  plan.number(start);
  plan.number(terms.length);
  for (const { fast, values, valid } of terms) {
    plan.number(values.length);
    for (const value of values) plan.node(value);
    plan.name(fast.name);
    plan.number(fast.parameter ?? 0);
    plan.optionalNode(valid);
  }
}

export function writeOutputs(plan: Plan, outputs: readonly Output[], givesStates: boolean): void {
  plan.flag(givesStates);
  plan.number(outputs.length);
  for (const output of outputs) plan.output(output);
}

/** Writes the results of each term, or with `givesStates` each field of their states. False if the engine declines. */
export function runFolds(
  folds: FoldPlan,
  outputs: readonly Output[],
  givesStates: boolean,
): boolean {
  return runPlan(folds.reading, { name: 'fold', modules: modulesOf(folds.terms) }, (plan) => {
    writeFolds(plan, folds);
    writeOutputs(plan, outputs, givesStates);
  });
}

/** What happens to the data before the folds read it. This reads none. */
export function stagingOf(folds: FoldPlan): 'none' | 'copy' | 'convert' {
  const { reading, terms } = folds;
  const entry = { name: 'foldsInPlace', modules: modulesOf(terms) };
  const isInPlace =
    reading.program.inputs.every(({ leaf }) => ArrayBuffer.isView(leaf.data)) &&
    runPlan(reading, entry, (plan) => writeFolds(plan, folds));
  if (!isInPlace) return 'convert';
  return reading.engine.name === 'wasm' ? 'copy' : 'none';
}

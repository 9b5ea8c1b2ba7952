/** The plans of groups. Each function gives false, or `undefined`, where the plain kernels have to run. */

import type { TypedArray } from '../../core/dtypes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { FOLDS, GROUPS } from './binaries.js';
import { currentEngine, threadsOn } from './current.js';
import { PlanWriter } from './encode.js';
import type { Entry } from './engine.js';
import { type FoldPlan, modulesOf, writeFolds, writeOutputs } from './folds.js';
import { LEAST_FOR_ENGINE, type Output, type Reading, runPlan } from './plans.js';

function entryOf(name: string): Entry {
  return { name, modules: [FOLDS, GROUPS] };
}

/** The group of each position, among `count`. A code of -1 is in none. */
export interface Codes {
  readonly codes: Int32Array;
  readonly count: number;
  /** With it, `codes` has small labels, and this has the code of each. */
  readonly table?: Int32Array;
}

function writeCodes(plan: PlanWriter, { codes, count, table }: Codes): void {
  plan.number(count);
  plan.buffer(codes);
  plan.flag(table !== undefined);
  if (table) plan.buffer(table);
}

let hashSeed: number | undefined;

/**
 * Numbers the values of `labels`, and gives the position at which each first appears. It stops once
 * they fill `firsts`. Without `codes` to write, it declines unless all are small whole numbers.
 */
export function runNumbering(
  reading: Reading,
  labels: Expression,
  firsts: Int32Array,
  codes: Int32Array | undefined,
): Int32Array | undefined {
  const total = new Int32Array(1);
  const isDone = runPlan(reading, entryOf('numberLabels'), (plan) => {
    hashSeed ??= Math.floor(Math.random() * 2 ** 53);
    plan.node(labels);
    plan.number(hashSeed);
    plan.buffer(firsts);
    plan.buffer(total);
    plan.flag(codes !== undefined);
    if (codes) plan.buffer(codes);
  });
  return isDone ? firsts.subarray(0, total[0]) : undefined;
}

/** What the first field of a fold counts, in the order of groups/call.h. */
const POSITIONS = ['none', 'inGroup', 'inLane'] as const;
export type Positions = (typeof POSITIONS)[number];

/** The reduced axes run over the codes, in row-major order. */
export interface GroupFoldPlan extends FoldPlan {
  readonly codes: Codes;
  /** From one group to the next, in the outputs. */
  readonly groupStride: number;
  /** For each term. */
  readonly positions: readonly Positions[];
}

/** Writes the results of each term, or with `givesStates` each field of their states. */
export function runGroupFolds(
  folds: GroupFoldPlan,
  outputs: readonly Output[],
  givesStates = false,
): boolean {
  const entry = { name: 'foldGroups', modules: [...modulesOf(folds.terms), GROUPS] };
  return runPlan(folds.reading, entry, (plan) => {
    writeFolds(plan, folds);
    writeCodes(plan, folds.codes);
    plan.number(folds.groupStride);
    for (const kind of folds.positions) plan.number(POSITIONS.indexOf(kind));
    writeOutputs(plan, outputs, givesStates);
  });
}

/** Copies the values of an expression, so that each group lies from its entry in `starts` on. */
export function runSort(
  reading: Reading,
  value: Expression,
  codes: Codes,
  { starts, sizes }: { readonly starts: Int32Array; readonly sizes: Int32Array },
  output: Output,
): boolean {
  return runPlan(reading, entryOf('sortByGroup'), (plan) => {
    writeCodes(plan, codes);
    plan.output(output);
    plan.node(value);
    plan.buffer(starts);
    plan.buffer(sizes);
  });
}

/** Runs an entry point that takes only codes and buffers. */
function runOnCodes(caller: string, name: string, codes: Codes, buffers: TypedArray[]): boolean {
  const engine = codes.codes.length >= LEAST_FOR_ENGINE && codes.count > 0 && currentEngine();
  if (!engine) return false;
  const plan = new PlanWriter();
  plan.number(threadsOn(engine));
  writeCodes(plan, codes);
  for (const buffer of buffers) plan.buffer(buffer);
  return plan.run(caller, engine, entryOf(name));
}

/** Writes how many positions each group has. */
export function runCount(caller: string, codes: Codes, sizes: Int32Array): boolean {
  return runOnCodes(caller, 'countGroups', codes, [sizes]);
}

/** Gives each position its group's entry of `values`, which has one more for no group. */
export function runSpread(
  caller: string,
  codes: Codes,
  values: TypedArray,
  result: TypedArray,
): boolean {
  return runOnCodes(caller, 'spreadGroups', codes, [values, result]);
}

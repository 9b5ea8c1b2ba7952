/** The plans of groups. Each function gives false, or `undefined`, where the plain kernels have to run. */

import { unitAxis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { hashSeed } from '../seed.js';
import { FOLDS, GROUPS } from './binaries.js';
import type { Entry } from './engine.js';
import { type FoldPlan, modulesOf, writeFolds, writeOutputs } from './folds.js';
import {
  LEAST_FOR_ENGINE,
  type Output,
  type Plan,
  type Reading,
  readingOf,
  runPlan,
} from './plans.js';

function entryOf(name: string): Entry {
  return { name, modules: [FOLDS, GROUPS] };
}

/** The group of each position, among `count`. */
export interface Codes {
  readonly codes: Int32Array;
  readonly count: number;
  /** With it, `codes` has small labels, and this has the code of each. */
  readonly table?: Int32Array;
}

function writeCodes(plan: Plan, { codes, count, table }: Codes): void {
  plan.number(count);
  plan.buffer(codes);
  plan.flag(table !== undefined);
  if (table) plan.buffer(table);
}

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
    plan.node(labels);
    plan.number(hashSeed());
    plan.buffer(firsts);
    plan.buffer(total);
    plan.flag(codes !== undefined);
    if (codes) plan.buffer(codes);
  });
  return isDone ? firsts.subarray(0, total[0]) : undefined;
}

/** The reduced axes run over the codes, in row-major order. */
export interface GroupFoldPlan extends FoldPlan {
  readonly codes: Codes;
  /** From one group to the next, in the outputs. */
  readonly groupStride: number;
  /** Positions count in the lane, and not within their group. */
  readonly absolute: boolean;
}

/** Writes the results of each term, or with `givesStates` each field of their states. */
export function runGroupFolds(
  folds: GroupFoldPlan,
  outputs: readonly Output[],
  givesStates: boolean,
): boolean {
  const entry = { name: 'foldGroups', modules: [...modulesOf(folds.terms), GROUPS] };
  return runPlan(folds.reading, entry, (plan) => {
    writeFolds(plan, folds);
    writeCodes(plan, folds.codes);
    plan.number(folds.groupStride);
    plan.flag(folds.absolute);
    for (const { fast } of folds.terms) plan.flag(fast.positioned === true);
    writeOutputs(plan, outputs, givesStates);
  });
}

/** How many positions each group has: the fold `count` by group, over no array. */
export function runCount(caller: string, codes: Codes): Int32Array | undefined {
  const { length } = codes.codes;
  if (length < LEAST_FOR_ENGINE || codes.count === 0) return undefined;
  const walk = { axes: [unitAxis(1), { size: length, strides: [0] }], offsets: [0] };
  const reading = readingOf({ caller, operandOf: () => 0 }, walk, []);
  if (!reading) return undefined;
  const terms = [{ fast: { name: 'count', table: FOLDS }, values: [], valid: undefined }];
  const folds = { reading, terms, keptCount: 1, across: false, start: NaN };
  const data = new Int32Array(codes.count);
  const plan = { ...folds, codes, groupStride: 1, absolute: false };
  return runGroupFolds(plan, [{ dtype: 'int32', data }], false) ? data : undefined;
}

/** Copies the values of an expression, so that each group lies from its entry in `starts` on. */
export function runSort(
  reading: Reading,
  value: Expression,
  codes: Codes,
  starts: Int32Array,
  output: Output,
): boolean {
  return runPlan(reading, entryOf('sortByGroup'), (plan) => {
    writeCodes(plan, codes);
    plan.output(output);
    plan.node(value);
    plan.buffer(starts);
  });
}

/** The plans of groups. Each function gives false, or `undefined`, where the plain kernels have to run. */

import { walkOf } from '../../core/axes.js';
import { sourceOf } from '../../core/lazy/source.js';
import { hashSeed } from '../seed.js';
import { FOLDS, GROUPS } from './binaries.js';
import type { Entry } from './engine.js';
import { entryFor, type FoldPlan, itemsOf } from './folds.js';
import { LEAST_FOR_ENGINE, type Output, type Reading, readingOf, runPlan } from './plans.js';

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

/**
 * Numbers the values of a reading's one expression, and gives the position at which each first appears. It stops once
 * they fill `firsts`. Without `codes` to write, it declines unless all are small whole numbers.
 */
export function runNumbering(
  reading: Reading,
  firsts: Int32Array,
  codes?: Int32Array,
): Int32Array | undefined {
  const total = new Int32Array(1);
  const items = [...reading.source.roots, hashSeed(), firsts, total, codes];
  const isDone = runPlan(reading, entryOf('numberLabels'), [], items);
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

/** As `runFolds`, for each group. */
export function runGroupFolds(
  folds: GroupFoldPlan,
  outputs: readonly Output[],
  givesStates = false,
): boolean {
  const { count, codes, table } = folds.codes;
  const items = [
    ...itemsOf(folds, givesStates),
    count,
    codes,
    table,
    folds.groupStride,
    folds.absolute,
  ];
  return runPlan(folds.reading, entryFor('foldGroups', folds, GROUPS), outputs, items);
}

/** How many positions each group has: the fold `count` by group, over no array. */
export function runCount(caller: string, codes: Codes): Int32Array | undefined {
  const { length } = codes.codes;
  if (length < LEAST_FOR_ENGINE || codes.count === 0) return undefined;
  const walk = walkOf([], [{ size: length, strides: [0] }], [0]);
  const reading = readingOf(sourceOf(caller, [length], []), walk);
  const terms = [{ fast: { name: 'count', table: FOLDS }, values: [], valid: undefined }];
  const data = new Int32Array(codes.count);
  const plan = reading && { reading, terms, codes, groupStride: 1, absolute: false };
  return plan && runGroupFolds(plan, [{ dtype: 'int32', data }]) ? data : undefined;
}

/** Copies the values of a reading's one expression, so that each group lies from its entry in `starts` on. */
export function runSort(
  reading: Reading,
  groups: Codes,
  starts: Int32Array,
  output: Output,
): boolean {
  const items = [groups.count, groups.codes, groups.table, ...reading.source.roots, starts];
  return runPlan(reading, entryOf('sortByGroup'), [output], items);
}

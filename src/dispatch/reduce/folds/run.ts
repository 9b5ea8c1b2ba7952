/** Runs folds: on a compiled engine where one takes them, and else on the plain kernels. */

import type { View } from '../../../core/copy.js';
import { lengthOf } from '../../../core/shape.js';
import { writerOf } from '../../../core/transfer.js';
import type { Route } from '../../../kernels/engine/engine.js';
import { type FoldPlan, routeOfPlan, runFolds } from '../../../kernels/engine/folds.js';
import { type Output, outputsOf } from '../../../kernels/engine/plans.js';
import type { Call, Folding } from '../definition.js';
import { fastTermsOf, foldPlanOf } from './fast.js';
import { bindTerms } from './folding.js';
import { readsNothing } from './plain-block.js';
import { plainRoute, walkBlocks } from './plain-walk.js';
import {
  type BoundFold,
  columnsFor,
  combineEach,
  countFields,
  type Emit,
  finishTerms,
} from './terms.js';

/** The folds of one reduction, and where its results go. */
export interface FoldTarget {
  readonly call: Call;
  readonly folding: Folding;
  /** Contiguous, and in the order of `x`. */
  readonly result: View;
}

type Targets = readonly FoldTarget[];

/** The terms of all the targets. */
export function termsOf(targets: Targets): BoundFold[] {
  const terms: BoundFold[] = [];
  for (const { call, folding } of targets) terms.push(...bindTerms(folding, call));
  return terms;
}

/** Writes the targets' results for some lanes, from a column of results for each of their terms. */
function store(targets: Targets, ...[columns, lanes, first, step]: Parameters<Emit>): void {
  const foldings = targets.map(({ folding }) => folding);
  for (const [i, values] of combineEach(foldings, columns, lanes, first, step).entries()) {
    const { call, result } = targets[i];
    writerOf(call.caller, result.dtype, result.data)(lanes, values, 0, first, step);
  }
}

/** Makes the function that finishes the states of the targets' terms into their results. */
export function emitterOf(targets: Targets, terms: readonly BoundFold[]): Emit {
  return (state, lanes, first, step) =>
    store(targets, finishTerms(terms, state, lanes), lanes, first, step);
}

/** Has an engine `write` the results, or where those have to be combined a column for each term. */
export function fillFast(targets: Targets, write: (outputs: Output[]) => boolean): boolean {
  if (targets.every(({ folding }) => !folding.combine))
    return write(targets.map(({ result }) => result));
  const lanes = targets[0].result.data.length;
  const columns = targets.flatMap(({ call, folding }) =>
    columnsFor(call.caller, lanes, folding.terms.length),
  );
  if (!write(outputsOf(columns))) return false;
  store(targets, columns, lanes, 0, 1);
  return true;
}

function planFor(call: Call, terms: readonly BoundFold[]): FoldPlan | undefined {
  return terms.every(readsNothing) ? undefined : foldPlanOf(call, fastTermsOf(terms, true));
}

/** Writes the results of targets that have the same lanes, from one reading of the data. */
export function fillByFolds(targets: Targets): void {
  const [{ call }] = targets;
  const terms = termsOf(targets);
  const plan = planFor(call, terms);
  if (plan && fillFast(targets, (outputs) => runFolds(plan, outputs))) return;
  walkBlocks(call, terms, emitterOf(targets, terms));
}

/** The states of all the lanes of a call. */
export function statesByFolds(call: Call, folding: Folding): Float64Array[] {
  const terms = bindTerms(folding, call);
  const columns = columnsFor(call.caller, lengthOf(call.keptShape), countFields(terms));
  if (columns[0].length === 0 || runFolds(planFor(call, terms), outputsOf(columns), true))
    return columns;
  const writers = columns.map((column) => writerOf(call.caller, 'float64', column));
  walkBlocks(call, terms, (state, lanes, first, step) => {
    for (const [field, write] of writers.entries()) write(lanes, state[field], 0, first, step);
  });
  return columns;
}

/** How `fillByFolds` would go. */
export function routeOfFolds(call: Call, folding: Folding): Route {
  const terms = bindTerms(folding, call);
  const plan = planFor(call, terms);
  return plan ? routeOfPlan(plan) : plainRoute(call, terms);
}

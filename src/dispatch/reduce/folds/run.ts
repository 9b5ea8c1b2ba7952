/** Runs folds: on a compiled engine where one takes them, and else on the plain kernels. */

import type { View } from '../../../core/copy.js';
import { allocate } from '../../../core/memory.js';
import { lengthOf } from '../../../core/shape.js';
import { writerOf } from '../../../core/transfer.js';
import { type Output, outputsOf } from '../../../kernels/engine/plans.js';
import { countFold } from '../../../kernels/folds/count.js';
import { isGuarded } from '../../read/selection.js';
import { selectionOf } from '../call.js';
import type { Call, Folding, Route } from '../definition.js';
import { type FastFolds, fastFoldsOf, fastTermsOf } from './fast.js';
import { bindTerms, finishFolding } from './folding.js';
import { readsNothing } from './plain-block.js';
import { plainRoute, walkBlocks } from './plain-walk.js';
import { type BoundFold, countFields, type Emit } from './terms.js';

/** The folds of one reduction, and where its results go. */
export interface FoldTarget {
  readonly call: Call;
  readonly folding: Folding;
  /** Contiguous, and in the order of `x`. */
  readonly result: View;
  /** A lane of fewer elements has no result. */
  readonly minCount?: number | undefined;
}

/** The folds of a target, and then the count of its elements if it has a `minCount`. */
export function termsOf({ call, folding, minCount }: Omit<FoldTarget, 'result'>): BoundFold[] {
  const terms = bindTerms(folding, call);
  if (minCount) terms.push({ fold: countFold, selection: selectionOf(call) });
  return terms;
}

/** Makes the function that stores a column of results, with a blank where its count is too small. */
function resultWriterOf({ call, result, minCount = 0 }: FoldTarget) {
  const write = writerOf(call.caller, result.dtype, result.data);
  const blank = call.definition.output === 'index' ? -1 : NaN;
  return (
    values: Float64Array,
    counts: Float64Array,
    lanes: number,
    first: number,
    step: number,
  ) => {
    for (let i = 0; minCount > 0 && i < lanes; i++) if (counts[i] < minCount) values[i] = blank;
    write(lanes, values, 0, first, step);
  };
}

/** Makes the function that finishes the states of all the targets' terms into their results. */
export function emitterOf(targets: readonly FoldTarget[]): Emit {
  const writers = targets.map(resultWriterOf);
  return (state, lanes, first, step) => {
    for (let i = 0, column = 0; i < targets.length; i++) {
      const { folding, minCount } = targets[i];
      const own = column > 0 ? state.slice(column) : state;
      const values = finishFolding(folding, own, lanes, first, step);
      writers[i](values, own[folding.fields.length], lanes, first, step);
      column += folding.fields.length + (minCount ? 1 : 0);
    }
  };
}

function fastFoldsFor(call: Call, terms: readonly BoundFold[]): FastFolds | undefined {
  // A compiled count does not look at the values, and so would miss one that is refused.
  const wouldMiss = ({ fold, selection }: BoundFold) =>
    fold.countsOnly && selection.values.some(isGuarded);
  if (terms.every(readsNothing) || terms.some(wouldMiss)) return undefined;
  const fastTerms = fastTermsOf(terms, true);
  return fastTerms && fastFoldsOf(call, fastTerms);
}

function columnsFor(caller: string, lanes: number, count: number): Float64Array[] {
  return Array.from({ length: count }, () => allocate(caller, 'float64', lanes));
}

/** The engine writes the result of a lone fold itself. Any other is made from a column for each term. */
export function fillFast(
  targets: readonly FoldTarget[],
  run: (outputs: Output[]) => boolean,
): boolean {
  const columns = targets.map(({ call, folding, result, minCount }) =>
    folding.combine || minCount
      ? columnsFor(call.caller, lengthOf(result.shape), folding.terms.length + (minCount ? 1 : 0))
      : undefined,
  );
  const outputs: Output[] = [];
  for (const [i, own] of columns.entries())
    outputs.push(...(own ? outputsOf(own) : [targets[i].result]));
  if (!run(outputs)) return false;
  for (let i = 0; i < targets.length; i++) {
    const own = columns[i];
    if (!own) continue;
    const { terms, combine } = targets[i].folding;
    const lanes = own[0].length;
    resultWriterOf(targets[i])(
      combine?.(own, lanes, 0, 1) ?? own[0],
      own[terms.length],
      lanes,
      0,
      1,
    );
  }
  return true;
}

/** Writes the results of targets that have the same lanes, from one reading of the data. */
export function fillByFolds(targets: readonly FoldTarget[]): void {
  const [{ call }] = targets;
  const terms = targets.length === 1 ? termsOf(targets[0]) : targets.flatMap(termsOf);
  const fast = fastFoldsFor(call, terms);
  if (!(fast && fillFast(targets, fast.writeResults))) walkBlocks(call, terms, emitterOf(targets));
}

/** The states of all the lanes of a call. */
export function statesByFolds(call: Call, folding: Folding): Float64Array[] {
  const terms = bindTerms(folding, call);
  const columns = columnsFor(call.caller, lengthOf(call.keptShape), countFields(terms));
  if (columns[0].length === 0) return columns;
  if (fastFoldsFor(call, terms)?.writeStates(columns)) return columns;
  const writers = columns.map((column) => writerOf(call.caller, 'float64', column));
  walkBlocks(call, terms, (state, lanes, first, step) => {
    for (const [field, write] of writers.entries()) write(lanes, state[field], 0, first, step);
  });
  return columns;
}

/** How `fillByFolds` would go. */
export function routeOfFolds(call: Call, folding: Folding): Route {
  const terms = bindTerms(folding, call);
  return fastFoldsFor(call, terms)?.route() ?? plainRoute(call, terms);
}

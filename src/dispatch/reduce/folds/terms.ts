/** Several folds that share one reading of the data. Their states lie side by side. */

import { allocate } from '../../../core/memory.js';
import type { Fold, State } from '../../../kernels/folds/fold.js';
import type { Selection } from '../../read/selection.js';
import type { Folding } from '../definition.js';

/** A fold, and what it reads. */
export interface BoundFold {
  readonly fold: Fold;
  readonly selection: Selection;
}

/** Receives the states of some lanes, whose results belong `step` apart from `first`. */
export type Emit = (state: State, lanes: number, first: number, step: number) => void;

type Folds = readonly { readonly fold: Fold }[];

export function countFields(terms: Folds): number {
  return terms.reduce((count, { fold }) => count + fold.fields.length, 0);
}

/** The columns of each fold. */
export function splitState(terms: Folds, state: State): State[] {
  let end = 0;
  return terms.map(({ fold: { fields } }) => {
    end += fields.length;
    return state.slice(end - fields.length, end);
  });
}

export function mergeStates(terms: Folds, into: State, from: State, lanes: number): void {
  const more = splitState(terms, from);
  for (const [k, own] of splitState(terms, into).entries())
    for (let lane = 0; lane < lanes; lane++) terms[k].fold.merge(own, more[k], lane);
}

/** The results of each fold, in the place of its first field. */
export function finishTerms(terms: Folds, state: State, lanes: number): Float64Array[] {
  return splitState(terms, state).map((own, k) => {
    for (let lane = 0; lane < lanes; lane++) own[0][lane] = terms[k].fold.finish(own, lane);
    return own[0];
  });
}

/** The results of each of some foldings, from those of all their terms. */
export function combineEach(
  foldings: readonly Folding[],
  ...[results, lanes, first, step]: Parameters<Emit>
): Float64Array[] {
  let end = 0;
  return foldings.map(({ terms, combine }) => {
    end += terms.length;
    const own = results.slice(end - terms.length, end);
    return combine?.(own, lanes, first, step) ?? own[0];
  });
}

export function columnsFor(caller: string, lanes: number, count: number): Float64Array[] {
  return Array.from({ length: count }, () => allocate(caller, 'float64', lanes));
}

/** Several folds that share one reading of the data. Their states lie side by side. */

import type { Fold, State } from '../../../kernels/folds/fold.js';
import type { Selection } from '../../read/selection.js';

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
  if (terms.length === 1) {
    terms[0].fold.merge(into, from, lanes);
    return;
  }
  const more = splitState(terms, from);
  for (const [i, own] of splitState(terms, into).entries())
    terms[i].fold.merge(own, more[i], lanes);
}

/** The states of several folds, side by side. */
import type { Fold, State } from '../../../kernels/folds/fold.js';
import { selectionOf } from '../call.js';
import type { Call, Folding, Method } from '../definition.js';
import type { BoundFold } from './backend.js';

type Folds = readonly { readonly fold: Fold }[];

/** A method as a folding, if it is one or is a fold. */
export function foldingOf(method: Method): Folding | undefined {
  if ('terms' in method) return method;
  if (!('block' in method)) return undefined;
  return {
    terms: [{ fold: method, select: selectionOf }],
    fields: method.fields,
    finish: method.finish,
  };
}

export function bindTerms({ terms }: Folding, call: Call): BoundFold[] {
  return terms.map(({ fold, select }) => ({ fold, selection: select(call) }));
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

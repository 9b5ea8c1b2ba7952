/** The folds of a reduction: what they read of a call, and how their states become its results. */
import { selectionOf } from '../call.js';
import type { Call, Folding, Method } from '../definition.js';
import { type BoundFold, type Emit, splitState } from './terms.js';

/** A method as a folding, if it is one or is a fold. */
export function foldingOf(method: Method): Folding | undefined {
  if ('terms' in method) return method;
  if (!('block' in method)) return undefined;
  return { terms: [{ fold: method, select: selectionOf }], fields: method.fields };
}

export function bindTerms({ terms }: Folding, call: Call): BoundFold[] {
  return terms.map(({ fold, select }) => ({ fold, selection: select(call) }));
}

/** Turns states into results, using them up. They are those of the lanes `step` apart from `first`. */
export function finishFolding(
  { terms, combine }: Folding,
  ...[state, lanes, first, step]: Parameters<Emit>
): Float64Array {
  if (!combine) return terms[0].fold.finish(state, lanes);
  const results = splitState(terms, state).map((own, i) => terms[i].fold.finish(own, lanes));
  return combine(results, lanes, first, step);
}

/** The folds of a reduction: what they read of a call, and how their states become its results. */
import type { Fold } from '../../../kernels/folds/fold.js';
import { selectionOf } from '../call.js';
import type { Call, Folding, Method } from '../definition.js';
import { type BoundFold, type Emit, splitState } from './terms.js';

export function foldingOf(method: Fold | Folding): Folding {
  if (method.kind === 'folding') return method;
  return { kind: 'folding', terms: [{ fold: method, select: selectionOf }], fields: method.fields };
}

/** The folds of a method, if it is made of folds. */
export function foldsIn(method: Method): Folding | undefined {
  return method.kind === 'fold' || method.kind === 'folding' ? foldingOf(method) : undefined;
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

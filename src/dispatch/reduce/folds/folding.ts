/** The folds of a reduction, and what they read of a call. */

import type { Fold } from '../../../kernels/folds/fold.js';
import { selectionOf } from '../call.js';
import type { Call, Folding, Method } from '../definition.js';
import type { BoundFold } from './terms.js';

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

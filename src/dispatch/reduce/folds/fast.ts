/** Makes the plan that a compiled engine runs for some folds. */

import type { Expression } from '../../../core/lazy/expression.js';
import { sourceOf } from '../../../core/lazy/source.js';
import { multiply, square } from '../../../kernels/elements/arithmetic.js';
import { type FastTerm, type FoldPlan, rootsOf } from '../../../kernels/engine/folds.js';
import { LEAST_FOR_ENGINE, readingOf } from '../../../kernels/engine/plans.js';
import { asNumbers, unpackingOf, withNaNMasked } from '../../read/selection.js';
import { axesFor, type Geometry, planBlocks } from './plan.js';
import type { BoundFold } from './terms.js';

/** The two factors of a value that is their product in float64. */
function factorsOf(value: Expression): readonly Expression[] | undefined {
  if (value.kind !== 'application' || value.dtype !== 'float64' || value.exact) return undefined;
  if (value.operation === square) return [value.operands[0], value.operands[0]];
  return value.operation === multiply ? value.operands : undefined;
}

/** `undefined` unless every fold has a twin. Where it `fuses`, a product is added up as it is made, and not stored. */
export function fastTermsOf(terms: readonly BoundFold[], fuses = false): FastTerm[] | undefined {
  const fastTerms: FastTerm[] = [];
  for (const { fold, selection } of terms) {
    const { fast } = fold;
    if (!fast) return undefined;
    const { values, mask: valid } = withNaNMasked(selection);
    const [x] = values;
    const parts = fuses && fast.fuses && (unpackingOf(x) ?? (!selection.skipNaN && factorsOf(x)));
    fastTerms.push({ fast, values: (parts || values).map(asNumbers), valid });
  }
  return fastTerms;
}

/**
 * `undefined` where the plain kernels have to run, or will be done sooner. `start` is the position that
 * a search starts from.
 */
export function foldPlanOf(
  geometry: Geometry,
  terms: readonly FastTerm[] | undefined,
  start?: number,
): FoldPlan | undefined {
  const { caller, x } = geometry;
  if (!terms || x.length < LEAST_FOR_ENGINE) return undefined;
  const source = sourceOf(caller, x.shape, rootsOf(terms));
  const freedom = terms.some(({ fast }) => fast.positioned) ? 'tracked' : 'any';
  const reading = readingOf(source, planBlocks(axesFor(geometry, source, freedom), 'packs'));
  return reading && { reading, terms, start };
}

/** Makes the plan that a compiled engine runs for some folds. */

import type { Expression } from '../../../core/lazy/expression.js';
import { multiply, square } from '../../../kernels/elements/arithmetic.js';
import { type FastTerm, rootsOf, runFolds, stagingOf } from '../../../kernels/engine/folds.js';
import {
  LEAST_FOR_ENGINE,
  type Output,
  outputsOf,
  readingOf,
} from '../../../kernels/engine/plans.js';
import { asNumbers, withNaNMasked } from '../../read/selection.js';
import { sourceOf, whileReading } from '../../read/source.js';
import type { Route } from '../definition.js';
import { axesFor, type Geometry, planBlocks } from './plan.js';
import type { BoundFold } from './terms.js';

/** The two factors of a value that is their product in float64. */
function factorsOf(value: Expression): readonly Expression[] | undefined {
  if (value.kind !== 'application' || value.dtype !== 'float64' || value.exact) return undefined;
  if (value.operation === square) return [value.operands[0], value.operands[0]];
  return value.operation === multiply ? value.operands : undefined;
}

/** `undefined` unless every fold has a twin. `withFactors`, a product is not stored but added up as it is made. */
export function fastTermsOf(
  terms: readonly BoundFold[],
  withFactors: boolean,
): FastTerm[] | undefined {
  const fastTerms: FastTerm[] = [];
  for (const { fold, selection } of terms) {
    const { fast, countsOnly } = fold;
    if (!fast) return undefined;
    const { values, mask: valid } = withNaNMasked(selection);
    const factors = withFactors && fast.takesFactors && !selection.skipNaN && factorsOf(values[0]);
    fastTerms.push({ fast, values: countsOnly ? [] : (factors || values).map(asNumbers), valid });
  }
  return fastTerms;
}

/** Folds that an engine can run. Both ways of running give false if it declines. */
export interface FastFolds {
  /** Each term has an output. */
  writeResults(outputs: readonly Output[]): boolean;
  /** Each field of each term has a column. One of integers gets their bits. */
  writeStates(columns: readonly Float64Array[]): boolean;
  /** Reads no data. */
  route(): Route;
}

/**
 * `undefined` where the plain kernels have to run, or will be done sooner. `start` is the position that
 * a search starts from.
 */
export function fastFoldsOf(
  geometry: Geometry,
  terms: readonly FastTerm[],
  start = NaN,
): FastFolds | undefined {
  const { caller, x } = geometry;
  if (x.length < LEAST_FOR_ENGINE) return undefined;
  const roots = rootsOf(terms);
  const source = sourceOf(caller, x.shape, roots);
  const freedom = terms.some(({ fast }) => fast.positioned) ? 'tracked' : 'any';
  const blocks = planBlocks(axesFor(geometry, source, freedom), 'packs');
  const { kept, lanes, reduced, run, offsets, across } = blocks;
  const walk = { axes: [...kept, lanes, ...reduced, run], offsets };
  const reading = readingOf(source, walk, roots);
  if (!reading) return undefined;
  const plan = { reading, terms, keptCount: kept.length + 1, across, start };
  return {
    writeResults: (outputs) => whileReading(source, () => runFolds(plan, outputs, false)),
    writeStates: (columns) => whileReading(source, () => runFolds(plan, outputsOf(columns), true)),
    route: () => ({
      backend: 'simd',
      engine: reading.engine.name,
      walk: across ? 'across' : 'along',
      staging: whileReading(source, () => stagingOf(plan)),
    }),
  };
}

/** Makes the plan that a compiled engine runs for some folds. */
import type { Expression } from '../../../core/lazy/expression.js';
import { multiply, square } from '../../../kernels/elements/arithmetic.js';
import { type FastTerm, type FoldPlan, rootsOf, stagingOf } from '../../../kernels/engine/folds.js';
import { LEAST_FOR_ENGINE, readingOf } from '../../../kernels/engine/plans.js';
import type { FastFold } from '../../../kernels/folds/fold.js';
import { asNumbers, type Selection, withNaNMasked } from '../../read/selection.js';
import { sourceOf, whileReading } from '../../read/source.js';
import type { Route } from '../definition.js';
import { axesFor, type Geometry, planBlocks } from './plan.js';

/** The two factors of a value that is their product in float64. */
function factorsOf(value: Expression): readonly Expression[] | undefined {
  if (value.kind !== 'application' || value.dtype !== 'float64' || value.exact) return undefined;
  if (value.operation === square) return [value.operands[0], value.operands[0]];
  return value.operation === multiply ? value.operands : undefined;
}

/** With `'integers'`, those of 64 bits are not read as floats. */
export function fastTermOf(
  fast: FastFold,
  selection: Selection,
  reads: FastFold['reads'] | 'integers' = fast.reads,
): FastTerm {
  const { values, mask: valid } = withNaNMasked(selection);
  if (reads === 'nothing') return { fast, values: [], valid };
  if (reads === 'integers') return { fast, values, valid };
  // Products that are added up as they are made need not be stored.
  const factors =
    reads === 'numbers or factors' && !selection.skipNaN ? factorsOf(values[0]) : undefined;
  return { fast, values: (factors ?? values).map(asNumbers), valid };
}

/** Folds that an engine can run. */
export interface FastFolds {
  /** Runs `use` on their plan, once the buffers that it reads are known to be there. */
  run(use: (plan: FoldPlan) => boolean): boolean;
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
    run: (use) => whileReading(source, () => use(plan)),
    route: () => ({
      backend: 'simd',
      engine: reading.engine.name,
      walk: across ? 'across' : 'along',
      staging: whileReading(source, () => stagingOf(plan)),
    }),
  };
}

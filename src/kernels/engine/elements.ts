/** The plans that store elements. Each function gives false where the plain kernels have to run. */
import type { Walk } from '../../core/axes.js';
import type { TypedArray } from '../../core/dtypes.js';
import type { Source } from '../../core/lazy/source.js';
import { type Output, readingOf, runPlan } from './plans.js';

/** Stores the values of a source's one expression. */
export function runEvaluation(source: Source, walk: Walk, output: Output): boolean {
  return runPlan(
    readingOf(source, walk),
    { name: 'evaluate', modules: [] },
    [output],
    source.roots,
  );
}

/** Copies the lanes of a source's one array that have the `indices`, `step` apart in the result. */
export function runTaking(
  source: Source,
  walk: Walk,
  indices: TypedArray,
  step: number,
  output: Output,
): boolean {
  const reading = readingOf(source, walk);
  // WebAssembly would have to copy each slice twice.
  if (reading?.engine.name !== 'native') return false;
  return runPlan(reading, { name: 'takeSlices', modules: [] }, [output], [indices, step]);
}

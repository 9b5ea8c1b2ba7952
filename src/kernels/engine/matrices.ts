/** The plan of `covarianceMatrix` and `correlationMatrix`. */

import type { Walk } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import type { Source } from '../../core/lazy/source.js';
import type { PairStatistic } from '../matrices/pair.js';
import { MATRICES } from './binaries.js';
import { type Output, readingOf, runPlan } from './plans.js';

export interface CrossProducts extends PairStatistic {
  readonly value: Expression;
  /** Which elements take part, unless all do. */
  readonly valid: Expression | undefined;
  /** A number near the mean of each column. */
  readonly centers: Float64Array;
  /** With `valid`, a matrix whose upper half marks the pairs that are not well centered, and so not written. */
  readonly offCenter: Uint8Array;
}

/** The lanes of the walk are the rows. False if the plain kernels have to do it. */
export function runCrossProducts(
  source: Source,
  walk: Walk,
  products: CrossProducts,
  output: Output,
): boolean {
  const { value, valid, kind, correction, minCount, centers, offCenter } = products;
  const reading = readingOf(source, walk, 'numbers or nulls');
  const outputs: Output[] = [output, { dtype: 'uint8', data: offCenter }];
  const items = [value, valid, kind === 'correlation', correction, minCount, centers];
  return runPlan(reading, { name: 'crossProducts', modules: [MATRICES] }, outputs, items);
}

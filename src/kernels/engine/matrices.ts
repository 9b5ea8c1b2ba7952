/** The plan of `covarianceMatrix` and `correlationMatrix`. */
import type { View } from '../../core/copy.js';
import type { TypedArray } from '../../core/dtypes.js';
import type { Expression } from '../../core/lazy/expression.js';
import type { PairStatistic } from '../matrices/pair.js';
import { MATRICES } from './binaries.js';
import type { Walk } from './inputs.js';
import { type Operands, runOnValues } from './values.js';

export interface CrossProducts extends PairStatistic {
  readonly value: Expression;
  /** Which elements take part, unless all do. */
  readonly valid: Expression | undefined;
  /** A number near the mean of each column. */
  readonly centres: Float64Array;
  /** With `valid`, a matrix whose upper half marks the pairs that are not well centred, and so not written. */
  readonly offCentre: Uint8Array;
}

/** The axes of the walk are the rows and the columns. False if the plain kernels have to do it. */
export function runCrossProducts(
  operands: Operands,
  walk: Walk,
  products: CrossProducts,
  { dtype, data }: View,
): boolean {
  if (dtype === 'generic') return false;
  const entry = { name: 'crossProducts', modules: [MATRICES] };
  return runOnValues(entry, operands, walk, [products.value, products.valid], (plan) => {
    plan.flag(products.kind === 'correlation');
    plan.number(products.correction);
    plan.number(products.minCount);
    plan.name(dtype);
    plan.buffer(data as TypedArray);
    plan.name('uint8');
    plan.buffer(products.offCentre);
    plan.buffer(products.centres);
  });
}

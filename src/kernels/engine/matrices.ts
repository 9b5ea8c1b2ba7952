/** The plan of `covarianceMatrix` and `correlationMatrix`. */
import type { Expression } from '../../core/lazy/expression.js';
import type { PairStatistic } from '../matrices/pair.js';
import { MATRICES } from './binaries.js';
import type { Walk } from './inputs.js';
import { type Operands, type Output, readingOf, runPlan } from './plans.js';

export interface CrossProducts extends PairStatistic {
  readonly value: Expression;
  /** Which elements take part, unless all do. */
  readonly valid: Expression | undefined;
  /** A number near the mean of each column. */
  readonly centers: Float64Array;
  /** With `valid`, a matrix whose upper half marks the pairs that are not well centered, and so not written. */
  readonly offCenter: Uint8Array;
}

/** The axes of the walk are the rows and the columns. False if the plain kernels have to do it. */
export function runCrossProducts(
  operands: Operands,
  walk: Walk,
  products: CrossProducts,
  output: Output,
): boolean {
  const { value, valid } = products;
  const reading = readingOf(operands, walk, [value, valid], 'numbers or nulls');
  if (!reading) return false;
  return runPlan(reading, { name: 'crossProducts', modules: [MATRICES] }, (plan) => {
    plan.node(value);
    plan.optionalNode(valid);
    plan.flag(products.kind === 'correlation');
    plan.number(products.correction);
    plan.number(products.minCount);
    plan.output(output);
    plan.output({ dtype: 'uint8', data: products.offCenter });
    plan.buffer(products.centers);
  });
}

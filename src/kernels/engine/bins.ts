/** The plan of `histogram` and `digitize`. */
import type { Expression } from '../../core/lazy/expression.js';
import type { Thresholds } from '../bins/slots.js';
import { BINS } from './binaries.js';
import type { FoldPlan } from './folds.js';
import type { Walk } from './inputs.js';
import { type Operands, type Output, readingOf, runPlan } from './plans.js';

/** An engine copies the edges and keeps a total for each, so more than this are left to the plain kernels. */
const MOST_EDGES = 2 ** 20 + 1;

export interface Binning {
  readonly thresholds: Thresholds;
  /** The slot of an element that is not `valid`. The bins are the slots between 0 and this one. */
  readonly lastSlot: number;
  readonly value: Expression;
  readonly valid: Expression | undefined;
  readonly weight?: Expression | undefined;
  /** How far apart the totals of a lane are in the result. With 0, that gets each element's slot instead. */
  readonly binStride: number;
}

/** False if the plain kernels have to do it. */
export function runBinning(
  operands: Operands,
  walk: Walk & Pick<FoldPlan, 'keptCount' | 'across'>,
  { thresholds, lastSlot, value, valid, weight, binStride }: Binning,
  output: Output,
): boolean {
  const reading =
    lastSlot <= MOST_EDGES && readingOf(operands, walk, [value, valid, weight], 'numbers or nulls');
  if (!reading) return false;
  return runPlan(reading, { name: 'bin', modules: [BINS] }, (plan) => {
    plan.node(value);
    plan.optionalNode(valid);
    plan.optionalNode(weight);
    plan.number(walk.keptCount);
    plan.flag(walk.across);
    plan.name(thresholds.dtype);
    plan.number(thresholds.scale);
    plan.buffer(thresholds.list);
    plan.number(lastSlot);
    plan.number(binStride);
    plan.output(output);
  });
}

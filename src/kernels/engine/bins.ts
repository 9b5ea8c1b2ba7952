/** The plan of `histogram` and `digitize`. */

import type { Walk } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import type { Source } from '../../core/lazy/source.js';
import type { Thresholds } from '../bins/slots.js';
import { BINS } from './binaries.js';
import { type Output, readingOf, runPlan } from './plans.js';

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
export function runBinning(source: Source, walk: Walk, binning: Binning, output: Output): boolean {
  const { thresholds, lastSlot, value, valid, weight, binStride } = binning;
  if (lastSlot > MOST_EDGES) return false;
  const { dtype, scale, list } = thresholds;
  const reading = readingOf(source, walk, 'numbers or nulls');
  const items = [dtype, scale, list, value, valid, weight, lastSlot, binStride];
  return runPlan(reading, { name: 'bin', modules: [BINS] }, [output], items);
}

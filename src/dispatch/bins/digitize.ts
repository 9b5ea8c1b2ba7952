import type { View } from '../../core/copy.js';
import { apply, constantOf } from '../../core/lazy/expression.js';
import { sourceOf } from '../../core/lazy/source.js';
import type { NDArray } from '../../core/ndarray.js';
import { slotsAmong } from '../../kernels/bins/slots.js';
import { where } from '../../kernels/elements/selection.js';
import { runBinning } from '../../kernels/engine/bins.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { allocateUncleared } from '../destination.js';
import { evaluateInto } from '../elements/evaluate.js';
import { sweepOf, withLongRuns } from '../read/blocks.js';
import { expressionOf, type Input } from '../read/input.js';
import { splitNulls } from '../read/nulls.js';
import { produce } from '../result.js';
import { type Edges, thresholdsFor } from './edges.js';

/** For each element, the number of edges up to it. */
export function slotsOfElements(caller: string, x: Input, edges: Edges): NDArray {
  const own = expressionOf(x);
  const { values: value = own, present: valid } = splitNulls(own) ?? {};
  const thresholds = thresholdsFor(value.dtype, edges, false);
  const lastSlot = edges.floats.length;

  function fillByEngine(result: View): boolean {
    const source = sourceOf(caller, x.shape, [value, valid]);
    const binning = { thresholds, lastSlot, value, valid, binStride: 0 };
    return runBinning(source, withLongRuns(sweepOf(source, result)), binning, result);
  }

  function fill(result: View): void {
    if (x.length >= LEAST_FOR_ENGINE && fillByEngine(result)) return;
    const slots = apply(slotsAmong(thresholds, lastSlot), [value], 'float64');
    const orLast = valid ? apply(where, [valid, slots, constantOf(lastSlot)], 'float64') : slots;
    evaluateInto(caller, orLast, result);
  }

  const target = { caller, shape: x.shape, resultDtype: 'int32' } as const;
  return produce(target, 'int32', x.order, fill, allocateUncleared);
}

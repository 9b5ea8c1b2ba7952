import type { View } from '../../core/copy.js';
import { apply } from '../../core/lazy/expression.js';
import { sourceOf } from '../../core/lazy/source.js';
import { allocate } from '../../core/memory.js';
import { lengthOf } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { slotsAmong, type Thresholds } from '../../kernels/bins/slots.js';
import { runBinning } from '../../kernels/engine/bins.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { RUN, readRuns } from '../../kernels/lanes/lane.js';
import { lazyOf } from '../elements/evaluate.js';
import { both, isNumber } from '../read/selection.js';
import { selectionOf } from '../reduce/call.js';
import type { Call } from '../reduce/definition.js';
import { axesFor, planBlocks } from '../reduce/folds/plan.js';
import { walkLanes } from '../reduce/lanes/walk-lanes.js';
import { type Edges, thresholdsFor } from './edges.js';

/** How far apart the counts of two lanes are, and those of two bins. */
function stridesOf({ x, keptShape }: Call, bins: number): [number, number] {
  return x.order === 'row-major' ? [bins, 1] : [1, lengthOf(keptShape)];
}

/** False if the plain kernel has to do it. */
function fillByEngine(call: Call, thresholds: Thresholds, bins: number, result: View): boolean {
  const { values, mask } = selectionOf(call);
  const [value, weight] = values;
  // NaN passes every edge, which leaves it in a bin only where the last edge cannot be reached.
  const valid = call.skipNaN && thresholds.list.length <= bins ? both(mask, isNumber(value)) : mask;
  const source = sourceOf(call.caller, call.x.shape, [value, weight, valid]);
  const [laneStride, binStride] = stridesOf(call, bins);
  const walk = planBlocks(axesFor(call, source, 'any', laneStride), 'vectors');
  const binning = { thresholds, lastSlot: bins + 1, value, valid, weight, binStride };
  return runBinning(source, walk, binning, result);
}

function fillByLanes(call: Call, thresholds: Thresholds, bins: number, result: View): void {
  const { caller, x, laneLength } = call;
  const slotOf = apply(slotsAmong(thresholds, bins + 1), [selectionOf(call).values[0]], 'float64');
  const [slots, weights] = [0, 1].map(() => new Float64Array(Math.min(RUN, laneLength)).fill(1));
  const totals = allocate(caller, 'float64', bins + 2);
  const [laneStride, binStride] = stridesOf(call, bins);
  const write = writerOf(caller, result.dtype, result.data);
  const ofSlots = lazyOf(slotOf, x.shape, x.order);
  walkLanes({ ...call, x: ofSlots, accessor: undefined, skipNaN: false }, (lane) => {
    totals.fill(0);
    readRuns(lane, slots, [weights], (n) => {
      for (let i = 0; i < n; i++) totals[slots[i]] += weights[i];
    });
    write(bins, totals, 1, lane.index * laneStride, binStride);
  });
}

/** Writes the counts of each lane, which are the last dimension of `result`. */
export function fillCounts(call: Call, edges: Edges, result: View): void {
  const thresholds = thresholdsFor(call.dtype, edges, true);
  const bins = edges.floats.length - 1;
  if (call.x.length < LEAST_FOR_ENGINE || !fillByEngine(call, thresholds, bins, result))
    fillByLanes(call, thresholds, bins, result);
}

import type { View } from '../../core/copy.js';
import type { NDArray } from '../../core/ndarray.js';
import { locate } from '../../kernels/bins/slots.js';
import { runBinning } from '../../kernels/engine/bins.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { allocateUncleared } from '../destination.js';
import { forEachRun, sweepOf, withLongRuns } from '../read/blocks.js';
import { expressionOf, type Input } from '../read/input.js';
import { splitNulls } from '../read/nulls.js';
import { plainRunReaderOf } from '../read/reader.js';
import { expressionsOf, masked } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import { produce } from '../result.js';
import { type Edges, exactSlots, thresholdsFor } from './edges.js';

const RUN = 2048;

function fillSlots(caller: string, x: Input, edges: Edges, result: View): void {
  const own = expressionOf(x);
  const { values: value = own, present: valid } = splitNulls(own) ?? {};
  const thresholds = thresholdsFor(value.dtype, edges, false);
  const lastSlot = edges.floats.length;
  const source = sourceOf(caller, x.shape, expressionsOf({ values: [value], mask: valid }));
  const sweep = withLongRuns(sweepOf(source, result));
  const { axes, outer, inner, offsets } = sweep;
  const walk = {
    axes: [...axes, outer, inner],
    offsets,
    keptCount: axes.length + 1,
    across: false,
  };
  const binning = { thresholds, lastSlot, value, valid, binStride: 0 };
  whileReading(source, () => {
    if (x.length >= LEAST_FOR_ENGINE && runBinning(source, walk, binning, result)) return;
    const areSlots = thresholds.dtype !== 'float64';
    const read = plainRunReaderOf(
      source,
      masked(areSlots ? exactSlots(value, thresholds) : value, valid),
    );
    const values = new Float64Array(Math.min(RUN, inner.size));
    const slots = new Int32Array(values.length);
    const data = result.data as Int32Array;
    const last = source.leaves.length;
    forEachRun(sweep, RUN, (start, n) => {
      read(n, inner.strides, start, values, 0);
      locate(thresholds, lastSlot, n, values, slots);
      for (let i = 0; i < n; i++) data[start[last] + i * inner.strides[last]] = slots[i];
    });
  });
}

/** For each element, the number of edges up to it. */
export function slotsAmong(caller: string, x: Input, edges: Edges): NDArray {
  const target = { caller, shape: x.shape, resultDtype: 'int32' } as const;
  const fill = (result: View): void => fillSlots(caller, x, edges, result);
  return produce(target, 'int32', x.order, fill, allocateUncleared);
}

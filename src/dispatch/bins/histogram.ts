import type { View } from '../../core/copy.js';
import { allocate } from '../../core/memory.js';
import { lengthOf } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { evenEdges } from '../../kernels/bins/edges.js';
import { locate, type Thresholds, tally } from '../../kernels/bins/slots.js';
import { runBinning } from '../../kernels/engine/bins.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { extremeFold } from '../../kernels/folds/extreme.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf } from '../read/input.js';
import { both, expressionsOf, isNumber } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import { selectionOf } from '../reduce/call.js';
import type { Call } from '../reduce/definition.js';
import { foldLanes } from '../reduce/fold-lanes.js';
import { axesFor, planBlocks } from '../reduce/folds/plan.js';
import { walkLanes } from '../reduce/lanes/walk-lanes.js';
import { type Edges, exactSlots, thresholdsFor } from './edges.js';

const RUN = 2048;

/** The least and the greatest of all that takes part, or 0 and 1 where nothing does. */
function rangeOfData(call: Call): number[] {
  const { caller, x } = call;
  const dims = [...x.shape.keys()];
  const whole = {
    ...call,
    dims,
    kept: [],
    keptShape: [],
    laneLength: x.length,
    weights: undefined,
  };
  const [low] = foldLanes(extremeFold(-1), whole);
  const [high] = foldLanes(extremeFold(1), whole);
  if (Number.isNaN(low)) return [0, 1];
  if (Number.isFinite(low) && Number.isFinite(high)) return [low, high];
  throw new RangeError(
    `${caller}: x must be finite, unless range or the edges are given; got values from ${low} to ${high}`,
  );
}

/** NumPy's edges for a number of bins. For float32 data they are float32 values. */
export function edgesFor(call: Call, bins: number, range: readonly number[] | undefined): Edges {
  const store = call.dtype === 'float32' ? Math.fround : Number;
  const round = range ? Number : store;
  const [low, high] = range ?? rangeOfData(call);
  const ends = low < high ? [low, high] : [round(low - 0.5), round(high + 0.5)];
  const floats = evenEdges(call.caller, ends, bins, round, store);
  if (floats.every((edge, i) => i === 0 || floats[i - 1] < edge)) return { floats };
  throw new RangeError(
    `${call.caller}: bins must be few enough for their edges to differ from ${low} to ${high}; got ${bins}`,
  );
}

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
  const source = sourceOf(call.caller, call.x.shape, expressionsOf({ values, mask: valid }));
  const { kept, lanes, reduced, run, offsets, index, across } = planBlocks(
    axesFor(call, source, 'any'),
    'vectors',
  );
  const [laneStride, binStride] = stridesOf(call, bins);
  const scaled = (numbers: number[]): number[] => numbers.with(index, numbers[index] * laneStride);
  const axes = [...kept, lanes, ...reduced, run].map(({ size, strides }) => ({
    size,
    strides: scaled(strides),
  }));
  const walk = { axes, offsets: scaled(offsets), keptCount: kept.length + 1, across };
  const binning = { thresholds, lastSlot: bins + 1, value, valid, weight, binStride };
  return whileReading(source, () => runBinning(source, walk, binning, result));
}

function fillByLanes(call: Call, thresholds: Thresholds, bins: number, result: View): void {
  const { caller, x, laneLength } = call;
  const areSlots = thresholds.dtype !== 'float64';
  const read = areSlots ? lazyOf(exactSlots(expressionOf(x), thresholds), x.shape, x.order) : x;
  const values = new Float64Array(Math.min(RUN, laneLength));
  const slots = new Int32Array(values.length);
  const weights = call.weights && [new Float64Array(values.length)];
  const totals = allocate(caller, 'float64', bins + 2);
  const [laneStride, binStride] = stridesOf(call, bins);
  const write = writerOf(caller, result.dtype, result.data);
  walkLanes({ ...call, x: read, skipNaN: false }, (lane) => {
    totals.fill(0);
    for (let start = 0; start < laneLength; start += RUN) {
      const n = lane.read(start, Math.min(RUN, laneLength - start), values, 0, weights);
      locate(thresholds, bins + 1, n, values, slots);
      tally(n, slots, weights?.[0], totals);
    }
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

import type { View } from '../../core/copy.js';
import { isBig } from '../../core/dtypes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { lengthOf } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { binnerOf } from '../../kernels/bins/binner.js';
import { evenEdges, withLastClosed } from '../../kernels/bins/edges.js';
import { extremeFold } from '../../kernels/folds/extreme.js';
import type { Lane } from '../../kernels/lanes/lane.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf } from '../read/input.js';
import { isGuarded, masked } from '../read/selection.js';
import type { Call } from '../reduce/definition.js';
import { foldLanes } from '../reduce/fold-lanes.js';
import { walkLanes } from '../reduce/lanes/walk-lanes.js';
import { type Edges, exactSlots } from './edges.js';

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

/** Writes the counts of each lane, which are the last dimension of `result`. */
export function fillCounts(given: Call, { floats, exact }: Edges, result: View): void {
  const { caller, x, accessor, weights, laneLength } = given;
  // NaN is in no bin, so nothing has to be taken out of a chunk.
  let call = { ...given, skipNaN: false };
  const replace = (value: Expression): Call => ({ ...call, x: lazyOf(value, x.shape, x.order) });
  let edges = withLastClosed(floats);
  if (exact && isBig(call.dtype)) {
    call = replace(exactSlots(expressionOf(x), exact, true));
    edges = floats.map((_, i) => i + 1);
  } else if (call.mask && !accessor && !isGuarded(expressionOf(x))) {
    call = { ...replace(masked(expressionOf(x), expressionOf(call.mask))), mask: undefined };
  }
  const binner = binnerOf(caller, edges, x.length, accessor !== undefined);
  const { values, totals } = binner;
  const others = weights && [binner.weights];
  const bins = floats.length - 1;
  const [laneStep, step] = x.order === 'row-major' ? [bins, 1] : [1, lengthOf(call.keptShape)];
  const write = writerOf(caller, result.dtype, result.data);
  const count = (lane: Lane): void => {
    totals.fill(0);
    for (let start = 0; start < laneLength; start += values.length) {
      const n = lane.read(start, Math.min(values.length, laneLength - start), values, 0, others);
      binner.locate(n);
      binner.tally(n, weights !== undefined);
    }
    if (!weights) binner.settle?.();
    write(bins, totals, 1, lane.index * laneStep, step);
  };
  walkLanes(call, count);
}

/** Hands a call that orders or counts whole lanes to a compiled engine. */
import { type Axis, mergeAxes, sortAxes, walkOf } from '../../core/axes.js';
import type { View } from '../../core/copy.js';
import { isBig, sizeOf } from '../../core/dtypes.js';
import { axesIn, offsetsIn, sourceOf } from '../../core/lazy/source.js';
import { contiguousStrides } from '../../core/shape.js';
import { type LaneQuery, type OrderedType, runLanePlan } from '../../kernels/engine/order.js';
import { readingOf } from '../../kernels/engine/plans.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import { withNaNMasked } from '../read/selection.js';
import { selectionOf } from '../reduce/call.js';
import type { Call, FastCall, Twins } from '../reduce/definition.js';
import { slotsOf } from '../reduce/routines.js';

/** Where the results of a call go. */
interface Placement {
  /** For each dimension of `x` that is kept, how far apart the first results of its lanes are. */
  readonly strides: readonly number[];
  /** How many results a lane has, and how far apart they are. */
  readonly count: number;
  readonly step: number;
}

/** Fewer lanes than this leave a pack partly empty, and fewer positions make a block too small. */
const FEWEST_LANES = 16;
const FEWEST_POSITIONS = 64;
/** A plan takes as long as plain selection among so many elements, and starting a lane as long as among these. */
const PLAN_COST = 512;
const LANE_COST = 16;

function repaysPlan({ x, laneLength }: Call): boolean {
  return laneLength > 0 && x.length + (LANE_COST * x.length) / laneLength >= PLAN_COST;
}

/** The narrowest type that holds every value. A statistic of 64-bit integers is exact only in such a dtype. */
function orderedTypeOf({ dtype, resultDtype, definition }: Call): OrderedType {
  if (isBig(dtype)) return definition.output === 'float' && !isBig(resultDtype) ? 'float64' : dtype;
  return dtype === 'float32' || (dtype !== 'generic' && sizeOf(dtype) < 4) ? 'float32' : 'float64';
}

function placementOf(call: Call): Placement {
  const { count, laneStep, step } = slotsOf(call);
  const strides = contiguousStrides(call.keptShape, call.x.order);
  return { strides: strides.map((stride) => stride * laneStep), count, step };
}

/** The axes in memory order, but with the longest last where the innermost has under `fewest` steps. */
function arranged(given: Axis[], fewest: number): Axis[] {
  const axes = mergeAxes(sortAxes(given));
  return (axes.at(-1)?.size ?? 1) < fewest ? axes.sort((a, b) => a.size - b.size) : axes;
}

/** `undefined` where the plain kernels have to run, or will be done sooner. Reads no data. */
export function fastLanesOf(
  call: Call,
  queryOf: (call: Call) => LaneQuery,
  placement?: Placement,
): (FastCall & { fill(...outputs: View[]): boolean }) | undefined {
  const { caller, x, kept, dims } = call;
  if (!repaysPlan(call)) return undefined;
  const { strides, count, step } = placement ?? placementOf(call);
  const type = orderedTypeOf(call);
  if (count === 0 || (isBig(type) && call.resultDtype === 'generic')) return undefined;
  const { values, mask: valid, numeric } = withNaNMasked(selectionOf(call));
  const [value, weight] = values;
  const source = sourceOf(caller, x.shape, [value, weight, valid]);
  const places = [...x.shape].map((_, dim) => strides[kept.indexOf(dim)] ?? 0);
  const lanes = arranged(axesIn(source, places, kept), FEWEST_LANES);
  const runs = arranged(axesIn(source, places, dims), FEWEST_POSITIONS);
  const walk = walkOf(lanes, runs, offsetsIn(source));
  const reading = readingOf(source, walk, numeric ? 'numbers or nulls' : 'numbers');
  if (!reading) return undefined;
  const plan = { reading, type, value, valid, weight, count, step };
  return {
    fill: (...outputs) => runLanePlan(plan, queryOf(call), outputs),
    route: () => ({ backend: 'simd', engine: reading.engine.name, walk: 'gather' }),
  };
}

/** The method that runs on an engine where it can, and else its plain twin on each lane. */
export function withEngine(plain: Reducer, queryOf: (call: Call) => LaneQuery): Twins {
  return { kind: 'twins', plain, fast: (call) => fastLanesOf(call, queryOf) };
}

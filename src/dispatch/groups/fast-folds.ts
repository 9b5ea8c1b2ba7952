/** Makes the plan that a compiled engine runs for some folds by group. */
import { type Axis, axesOf, gapOf, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import { contiguousStrides } from '../../core/shape.js';
import { type FastTerm, rootsOf } from '../../kernels/engine/folds.js';
import { type Positions, runGroupFolds } from '../../kernels/engine/groups.js';
import { LEAST_FOR_ENGINE, type Output, readingOf } from '../../kernels/engine/plans.js';
import { type Source, sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';
import { type Grouping, groupedDims, groupedShape, groupStepOf } from './grouping.js';

/** Fewer lanes than this, side by side, would be mostly padding. */
const LEAST_LANES = 6;
/** Below this length, the cost of a lane outweighs that of its elements. */
const SHORT_LANE = 256;

export interface FastGroupTerm extends FastTerm {
  /** Its positions count in the lane, and not within their group. */
  readonly absolute?: boolean | undefined;
}

function positionsOf({ fast, absolute }: FastGroupTerm): Positions {
  return !fast.positioned ? 'none' : absolute ? 'inLane' : 'inGroup';
}

/** The last operand is the place of a lane's first group in a result of `groupedShape`. */
function axesByGroup(
  call: Call,
  { leaves }: Source,
  count: number,
): [kept: Axis[], reduced: Axis[]] {
  const { x, kept } = call;
  const [dims, place] = groupedDims(call);
  const inResult = contiguousStrides(groupedShape(call, count), x.order).toSpliced(place, 1);
  const index = x.shape.map((_, dim) => inResult[kept.indexOf(dim)] ?? 0);
  const operands = [...leaves.map(({ strides }) => strides), index];
  const orUnit = (axes: Axis[]): Axis[] => (axes.length > 0 ? axes : [unitAxis(operands.length)]);
  return [
    orUnit(mergeAxes(sortAxes(axesOf(x.shape, operands, kept)))),
    orUnit(mergeAxes(axesOf(x.shape, operands, dims))),
  ];
}

/**
 * Writes the results of each term, or with `givesStates` each field of their states, as arrays of
 * `groupedShape`. False where the plain kernels have to run, or will be done sooner.
 */
export function foldGroupsFast(
  call: Call,
  grouping: Grouping,
  terms: readonly FastGroupTerm[],
  outputs: readonly Output[],
  givesStates = false,
): boolean {
  const { caller, x, laneLength } = call;
  const { count } = grouping;
  if (x.length < LEAST_FOR_ENGINE || count === 0) return false;
  const roots = rootsOf(terms);
  const source = sourceOf(caller, x.shape, roots);
  const [kept, reduced] = axesByGroup(call, source, count);
  const [lanes, run] = [kept[kept.length - 1], reduced[reduced.length - 1]];
  const offsets = [...source.leaves.map(({ offset }) => offset), 0];
  const walk = { axes: [...kept, ...reduced], offsets };
  const reading = readingOf(source, walk, roots, 'numbers');
  if (!reading) return false;
  const plan = {
    reading,
    terms,
    keptCount: kept.length,
    across: lanes.size >= LEAST_LANES && (gapOf(lanes) < gapOf(run) || laneLength < SHORT_LANE),
    start: NaN,
    codes: grouping.uncoded ?? grouping,
    groupStride: groupStepOf(call),
    positions: terms.map(positionsOf),
  };
  return whileReading(source, () => runGroupFolds(plan, outputs, givesStates));
}

/** Chooses between the two ways of folding groups. */
import { type Axis, gapOf } from '../../core/axes.js';
import { lengthOf } from '../../core/shape.js';
import { expressionsOf, isGuarded } from '../read/selection.js';
import { sourceOf } from '../read/source.js';
import { selectionOf } from '../reduce/call.js';
import type { Call, Folding } from '../reduce/definition.js';
import { axesFor } from '../reduce/folds/plan.js';
import { routeOfFolds } from '../reduce/folds/run.js';
import { type Grouping, withinGroups } from './grouping.js';

/** Narrower rows than this do not fill the vectors of a kernel. */
const LEAST_LANES = 16;
/** Nor does a group of fewer elements than this, in all its rows, repay a block of its own. */
const LEAST_ELEMENTS = 256;
/** Below this length, the cost of a lane outweighs that of its elements. */
const SHORT_LANE = 256;

/**
 * Whether the positions that share a label should go to the SIMD kernels as rows of many lanes, in
 * batches. If not, `walkGroups` takes a lane at a time.
 */
export function goesByRows(call: Call, folding: Folding, { count }: Grouping): boolean {
  if (lengthOf(call.keptShape) < LEAST_LANES || call.x.length <= LEAST_ELEMENTS * count)
    return false;
  const selection = selectionOf(call);
  if (selection.values.some(isGuarded) || !folding.terms.every(({ fold }) => fold.fast))
    return false;
  const source = sourceOf(call.caller, call.x.shape, expressionsOf(selection));
  const { kept, reduced } = axesFor(call, source, 'any');
  const closest = (axes: Axis[]): number => Math.min(...axes.map((axis) => gapOf(axis)));
  if (closest(reduced) < closest(kept) && call.laneLength >= SHORT_LANE) return false;
  if (kept.every(({ size }) => size < LEAST_LANES)) return false;
  return routeOfFolds(call, folding).backend === 'simd';
}

/** The call for `walkGroups`, which reads positions that are in no group too, unless something there could be refused. */
export function guarded(call: Call, grouping: Grouping): Call {
  const isRisky = call.weights !== undefined || selectionOf(call).values.some(isGuarded);
  return isRisky ? withinGroups(call, grouping) : call;
}

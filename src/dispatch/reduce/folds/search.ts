/** On a compiled engine, a search is a fold: the first position that takes part, where only matches do. */
import type { DType } from '../../../core/dtypes.js';
import { apply, constantOf, type Expression } from '../../../core/lazy/expression.js';
import { allocate } from '../../../core/memory.js';
import { lengthOf } from '../../../core/shape.js';
import { equal, greaterEqual, lessEqual } from '../../../kernels/elements/comparison.js';
import { routeOfPlan, runFolds } from '../../../kernels/engine/folds.js';
import { LEAST_FOR_ENGINE } from '../../../kernels/engine/plans.js';
import { fastSearch, searchByValue, startOf } from '../../../kernels/folds/search.js';
import { perLaneLeaf, perPosition } from '../../argument.js';
import { both, POSITIONS } from '../../read/selection.js';
import { selectionOf } from '../call.js';
import type { Call, FastCall, Twins } from '../definition.js';
import { foldPlanOf } from './fast.js';

/** What each lane looks for, and where it starts. `undefined` if the dtype cannot hold some lane's value. */
function argumentsOf(
  call: Call,
  backward: boolean,
): { sought: Expression; starts: Float64Array } | undefined {
  const { caller, dtype, laneLength, keptShape, args } = call;
  const [value, fromIndex] = args;
  const lanes = value.uniform && fromIndex.uniform ? 1 : lengthOf(keptShape);
  const values = allocate(caller, dtype, lanes) as unknown[];
  const starts = allocate(caller, 'float64', lanes);
  for (let lane = 0; lane < lanes; lane++) {
    const own = value(lane);
    if (Number.isNaN(own)) return undefined;
    values[lane] = own;
    starts[lane] = startOf(fromIndex(lane) as number, laneLength, backward);
  }
  return { sought: lanes > 1 ? perLaneLeaf(call, dtype, values) : constantOf(values[0]), starts };
}

function fastSearchOf(call: Call, backward: boolean): FastCall | undefined {
  if (call.dtype === 'generic' || call.x.length < LEAST_FOR_ENGINE) return undefined;
  const { values, mask } = selectionOf(call);
  const given = argumentsOf(call, backward);
  // The plain kernel does not read a lane that can find nothing.
  if (!given) return undefined;
  const { sought, starts } = given;
  let valid = both(mask, apply(equal, [values[0], sought], 'bool'));
  const end = backward ? call.laneLength - 1 : 0;
  if (starts.some((start) => start !== end)) {
    const operands = [
      perPosition(call, 'float64', POSITIONS),
      perLaneLeaf(call, 'float64', starts),
    ];
    valid = both(valid, apply(backward ? lessEqual : greaterEqual, operands, 'bool'));
  }
  const earliest = starts.reduce((a, b) => (backward ? Math.max(a, b) : Math.min(a, b)));
  const fast = fastSearch(backward);
  const plan = foldPlanOf(call, [{ fast, values: [], valid }], earliest);
  return plan && { route: () => routeOfPlan(plan), fill: (result) => runFolds(plan, [result]) };
}

/** Its arguments are the value, as an element of the dtype or NaN, and `fromIndex`. */
export function searchMethod(dtype: DType, backward: boolean): Twins {
  const plain = searchByValue(dtype, backward);
  return { kind: 'twins', plain, fast: (call) => fastSearchOf(call, backward) };
}

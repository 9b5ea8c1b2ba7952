/** Exact reductions of 64-bit integers: a compiled fold, and a reducer of bigints as its plain twin. */
import { cast } from '../../../core/cast.js';
import { lengthOf } from '../../../core/shape.js';
import { routeOfPlan, runFolds } from '../../../kernels/engine/folds.js';
import { outputsOf } from '../../../kernels/engine/plans.js';
import { type ExactFold, fieldsOf } from '../../../kernels/folds/exact.js';
import type { Pieces, Reducer } from '../../../kernels/lanes/lane.js';
import { type Selection, withNaNMasked } from '../../read/selection.js';
import { selectionOf } from '../call.js';
import type { Call, Exact, FastCall } from '../definition.js';
import { foldPlanOf } from './fast.js';
import { columnsFor } from './terms.js';

/** The compiled fold reads what `select` gives. */
export function exactMethod(
  plain: Reducer,
  fold: ExactFold,
  select: (call: Call) => Selection = selectionOf,
): Exact {
  const termOf: Exact['termOf'] = (call) => {
    const { values, mask } = withNaNMasked(select(call));
    return { fast: fold, values, valid: mask };
  };

  function visitStates(call: Call, visit: (lane: number, state: unknown) => void): boolean {
    const plan = foldPlanOf(call, [termOf(call)]);
    const lanes = lengthOf(call.keptShape);
    const columns = columnsFor(call.caller, lanes, plan ? fold.fields : 0);
    if (!runFolds(plan, outputsOf(columns), true)) return false;
    const fieldsAt = fieldsOf(columns, call.dtype === 'uint64');
    for (let lane = 0; lane < lanes; lane++) {
      const state = fold.stateOf(fieldsAt(lane));
      if (state === undefined) return false;
      visit(lane, state);
    }
    return true;
  }

  function fast(call: Call): FastCall | undefined {
    const plan = foldPlanOf(call, [termOf(call)]);
    if (!plan) return undefined;
    const { finish } = plain.pieces as Pieces;
    // From the states come bigints, results past 128 bits, and the errors of those that do not fit.
    const fill: FastCall['fill'] = ({ dtype, data }) =>
      (dtype !== 'generic' && runFolds(plan, [{ dtype, data }])) ||
      visitStates(call, (lane, state) => {
        data[lane] = cast(call.caller, finish(state, []), dtype);
      });
    return { fill, route: () => routeOfPlan(plan) };
  }

  return { kind: 'exact', plain, fast, termOf, visitStates };
}

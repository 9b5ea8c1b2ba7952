/** Exact reductions of 64-bit integers: a compiled fold, and a reducer of bigints as its plain twin. */
import { cast } from '../../../core/cast.js';
import { allocate } from '../../../core/memory.js';
import { lengthOf } from '../../../core/shape.js';
import { type FastTerm, runFolds, runFoldsToStates } from '../../../kernels/engine/folds.js';
import { type ExactFold, StateFields } from '../../../kernels/folds/exact.js';
import type { Pieces, Reducer } from '../../../kernels/lanes/lane.js';
import type { Selection } from '../../read/selection.js';
import { selectionOf } from '../call.js';
import type { Call, Routine } from '../definition.js';
import { routineOf } from '../routines.js';
import { type FastFolds, fastFoldsOf, fastTermOf } from './fast.js';

export interface ExactMethod extends Reducer, Routine {
  /** The compiled fold, and what it reads of a call. */
  termOf(call: Call): FastTerm;
}

/** The compiled fold reads what `select` gives. */
export function exactMethod(
  reducer: Reducer,
  fold: ExactFold,
  select: (call: Call) => Selection = selectionOf,
): ExactMethod {
  const plain = routineOf(reducer);
  const termOf = (call: Call): FastTerm => fastTermOf(fold, select(call), 'integers');
  const fastFor = (call: Call): FastFolds | undefined => fastFoldsOf(call, [termOf(call)]);

  /** Hands over each lane's state in the reducer's form. False if the engine cannot give them all. */
  function visitStates(
    call: Call,
    fast: FastFolds,
    visit: (lane: number, state: unknown) => void,
  ): boolean {
    const lanes = lengthOf(call.keptShape);
    const columns = Array.from({ length: fold.fields }, () =>
      allocate(call.caller, 'float64', lanes),
    );
    if (!fast.run((plan) => runFoldsToStates(plan, columns))) return false;
    const fields = new StateFields(columns, call.dtype === 'uint64');
    for (; fields.lane < lanes; fields.lane++) {
      const state = fold.stateOf(fields);
      if (state === undefined) return false;
      visit(fields.lane, state);
    }
    return true;
  }

  return {
    termOf,
    reduce: reducer.reduce,
    pieces: reducer.pieces,
    fill(call, result) {
      const { dtype, data } = result;
      const fast = fastFor(call);
      if (dtype !== 'generic' && fast?.run((plan) => runFolds(plan, [result]))) return;
      // From the states come bigints, results past 128 bits, and the errors of those that do not fit.
      const { finish } = reducer.pieces as Pieces;
      const store = (lane: number, state: unknown): void => {
        (data as unknown[])[lane] = cast(call.caller, finish(state, []), dtype);
      };
      if (!(fast && visitStates(call, fast, store))) plain.fill(call, result);
    },
    route: (call) => fastFor(call)?.route() ?? plain.route(call),
    startAll(call, states) {
      const fast = fastFor(call);
      const keep = (lane: number, state: unknown): void => {
        states[lane] = state;
      };
      return fast !== undefined && visitStates(call, fast, keep);
    },
  };
}

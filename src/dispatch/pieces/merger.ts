/** Reductions piece by piece, on the same states and merges that a single call uses. */

import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { checkPlainArrays } from '../../core/limits.js';
import { lengthOf } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import type { State } from '../../kernels/folds/fold.js';
import type { Candidate, Lane, Pieces, Reducer } from '../../kernels/lanes/lane.js';
import type { Argument } from '../argument.js';
import type {
  AnyKernel,
  AnyStates,
  Call,
  Context,
  Definition,
  Exact,
  Folding,
  Method,
} from '../reduce/definition.js';
import { foldsIn } from '../reduce/folds/folding.js';
import { statesByFolds } from '../reduce/folds/run.js';
import { combineEach, finishTerms, mergeStates, splitState } from '../reduce/folds/terms.js';
import { reducerOfKernel } from '../reduce/lanes/strided-kernel.js';
import { walkLanes } from '../reduce/lanes/walk-lanes.js';
import { blankShortLanes, countLanes } from '../reduce/min-count.js';
import { weighed } from '../reduce/run.js';

/** The states of all the lanes of a piece: one column a field, one entry a lane. */
export type Columns = (Float64Array | unknown[])[];

export interface Merger {
  readonly fields: readonly string[];
  /** Whether the columns are of float64. */
  readonly numeric: boolean;
  /** Whether states hold positions in the lane. */
  readonly positioned: boolean;
  /** Whether a stored value is of the kind of a state, where that is known and not a number. */
  readonly isState?: Pieces['isState'];
  start(call: Call): Columns;
  /** Renumbers the positions. */
  move(columns: Columns, to: (position: number, lane: number) => number): void;
  /** Joins `later` into `earlier`. */
  merge(earlier: Columns, later: Columns, args: readonly Argument[]): void;
  /** Writes the results into the contiguous `result`, using up the columns. */
  finish(caller: string, columns: Columns, args: readonly Argument[], result: View): void;
}

function foldMerger(folding: Folding): Merger {
  const { terms, fields } = folding;
  return {
    fields,
    numeric: true,
    positioned: terms.some(({ fold }) => fold.positioned),
    start: (call) => statesByFolds(call, folding),
    move(columns, to) {
      for (const [term, [positions]] of splitState(terms, columns as State).entries()) {
        for (let i = 0; terms[term].fold.positioned && i < positions.length; i++)
          if (positions[i] >= 0) positions[i] = to(positions[i], i);
      }
    },
    merge: (earlier, later) =>
      mergeStates(terms, earlier as State, later as State, earlier[0].length),
    finish(caller, columns, _args, { dtype, data }) {
      const lanes = columns[0].length;
      const [values] = combineEach(
        [folding],
        finishTerms(terms, columns as State, lanes),
        lanes,
        0,
        1,
      );
      writerOf(caller, dtype, data)(lanes, values, 0, 0, 1);
    },
  };
}

/** The merger with one more column, for the count that `minCount` is held against. */
function withCounts(merger: Merger, definition: Definition, least: number): Merger {
  return {
    ...merger,
    fields: [...merger.fields, 'taking part'],
    start: (call) => [...merger.start(call), countLanes(call)],
    merge(earlier, later, args) {
      merger.merge(earlier, later, args);
      const [counts, more] = [earlier.at(-1), later.at(-1)] as number[][];
      for (let i = 0; i < counts.length; i++) counts[i] += more[i];
    },
    finish(caller, columns, args, result) {
      merger.finish(caller, columns, args, result);
      blankShortLanes(caller, definition, columns.at(-1) as number[], least, result);
    },
  };
}

/** `startOf` gives the function that starts a lane's state in a call. */
function laneMerger(
  pieces: Omit<Pieces, 'start'>,
  startOf: (call: Call) => Pieces['start'],
  visitStates?: Exact['visitStates'],
): Merger {
  const argsAt = (args: readonly Argument[], lane: number): unknown[] =>
    args.map((argument) => argument(lane));
  return {
    fields: ['state'],
    numeric: false,
    positioned: pieces.positioned === true,
    isState: pieces.isState,
    start(call) {
      checkPlainArrays(call.caller, 'the states', [lengthOf(call.keptShape)], 'int64');
      const start = startOf(call);
      const states = new Array(lengthOf(call.keptShape));
      const keep = (lane: number, state: unknown): void => {
        states[lane] = state;
      };
      if (!visitStates?.(call, keep))
        walkLanes(call, (lane, args) => keep(lane.index, start(lane, args)));
      return [states];
    },
    move([column], to) {
      const states = column as (Candidate | null)[];
      for (const [i, state] of states.entries()) {
        if (pieces.positioned && state)
          states[i] = { index: to(state.index, i), value: state.value };
      }
    },
    merge([earlier], [later], args) {
      for (let i = 0; i < earlier.length; i++) {
        const pair = [earlier[i], later[i]] as Candidate[];
        // Chunks interleave in a lane over several dimensions, so candidates go by position.
        if (pieces.positioned && pair[0]?.index > pair[1]?.index) pair.reverse();
        earlier[i] = pieces.merge(pair[0], pair[1], argsAt(args, i));
      }
    },
    finish(caller, [states], args, { dtype, data }) {
      for (let i = 0; i < states.length; i++) {
        (data as unknown[])[i] = cast(caller, pieces.finish(states[i], argsAt(args, i)), dtype);
      }
    },
  };
}

function customMerger(definition: Definition, states: AnyStates): Merger {
  const { kernel, merge, finish = (state: unknown) => state } = states;
  const reducerOf = (call: Call): Reducer =>
    reducerOfKernel(call, kernel ?? (definition.pick(call.dtype).custom as AnyKernel));
  if (definition.output !== 'index') {
    return laneMerger(
      {
        merge: (a, b, args) => merge(a, b, ...args),
        finish: (state, args) => finish(state, ...args),
      },
      (call) => reducerOf(call).reduce,
    );
  }
  const candidates: Omit<Pieces, 'start'> = {
    positioned: true,
    merge: (a, b, args) => (a && b ? merge(a, b, ...args) : (a ?? b)),
    finish: (candidate) => (candidate as Candidate | null)?.index ?? -1,
  };
  return laneMerger(candidates, (call) => {
    const { reduce } = reducerOf(call);
    return (lane: Lane, args) => {
      const index = reduce(lane, args) as number;
      return index < 0 ? null : { index, value: lane.at(index) };
    };
  });
}

/** Whether the reduction can be done in pieces. */
export function merges({ states, mergeable }: Definition): boolean {
  return states !== undefined || mergeable === true;
}

export function checkMerges(caller: string, definition: Definition): void {
  if (merges(definition)) return;
  const reason = definition.formula
    ? 'a reduction in its formula needs whole lanes, or feeds another'
    : definition.builtIn
      ? 'it needs whole lanes'
      : 'its definition has no states';
  throw new TypeError(
    `${caller}: op must be a reduction whose states merge; got ${definition.name}, and ${reason}`,
  );
}

function builtInMerger(definition: Definition, context: Omit<Context, 'laneLength'>): Merger {
  const method = definition.builtIn?.({ ...context, laneLength: Infinity }) as Method;
  const folding = foldsIn(method);
  const exact = method.kind === 'exact' ? method : undefined;
  const pieces = (exact?.plain ?? (method as Reducer)).pieces as Pieces;
  const merger = folding
    ? foldMerger(folding)
    : laneMerger(pieces, () => pieces.start, exact?.visitStates);
  return {
    ...merger,
    start(call) {
      if (!definition.pick(call.dtype).custom) return merger.start(call);
      throw new TypeError(
        `${call.caller}: ${definition.name} has a registered kernel for ${call.dtype}, which gives no states`,
      );
    },
  };
}

/** The merger of a reduction that `merges`. Its kind of state depends on nothing that varies by piece. */
export function mergerOf(definition: Definition, context: Omit<Context, 'laneLength'>): Merger {
  const own = definition.states
    ? customMerger(definition, definition.states)
    : builtInMerger(definition, context);
  const least = context.options.minCount as number | undefined;
  const merger = least ? withCounts(own, definition, least) : own;
  return { ...merger, start: (call) => merger.start(weighed(call)) };
}

/** Runs folds by group: on a compiled engine where one takes them, and else on the plain kernels. */
import { gapOf, mergeAxes, sortAxes, walkOf } from '../../core/axes.js';
import { axesIn, offsetsIn, sourceOf } from '../../core/lazy/source.js';
import { create, type NDArray } from '../../core/ndarray.js';
import { contiguousStrides, lengthOf } from '../../core/shape.js';
import { type FastTerm, rootsOf } from '../../kernels/engine/folds.js';
import { runGroupFolds } from '../../kernels/engine/groups.js';
import { LEAST_FOR_ENGINE, type Output, outputsOf, readingOf } from '../../kernels/engine/plans.js';
import type { State } from '../../kernels/folds/fold.js';
import { foldStretch } from '../../kernels/groups/fold.js';
import { perPosition } from '../argument.js';
import { lazyOf } from '../elements/evaluate.js';
import { MergeTree } from '../pieces/merge-tree.js';
import { isGuarded, POSITIONS } from '../read/selection.js';
import { selectionOf } from '../reduce/call.js';
import type { Call, Folding } from '../reduce/definition.js';
import { fastTermsOf } from '../reduce/folds/fast.js';
import { bindTerms, foldsIn } from '../reduce/folds/folding.js';
import { emitterOf, fillFast, termsOf } from '../reduce/folds/run.js';
import { type BoundFold, columnsFor, countFields, mergeStates } from '../reduce/folds/terms.js';
import { walkLanes } from '../reduce/lanes/walk-lanes.js';
import { withMinCount } from '../reduce/min-count.js';
import { methodOf, weighed } from '../reduce/run.js';
import type { BoundCall } from './calls.js';
import {
  type Grouping,
  groupedArguments,
  groupedDims,
  groupedShape,
  groupStepOf,
  withinGroups,
} from './grouping.js';
import { resultOf, withResult } from './together.js';

/** Fewer lanes than this, side by side, would be mostly padding. */
const LEAST_LANES = 6;
/** The padding has states too. With more groups than this they take too much memory, so lanes must fill a pack. */
const [MANY_GROUPS, PACK] = [65536, 16];
/** Below this length, the cost of a lane outweighs that of its elements. */
const SHORT_LANE = 256;
/** The plain kernel sorts so many positions at once, or so many for each group if that is more. */
const [STRETCH, STRETCH_A_GROUP] = [16384, 8];

/** One reading of the lanes of a call, by groups. With `absolute`, positions count in the lane. */
interface Pass {
  readonly call: Call;
  readonly grouping: Grouping;
  readonly absolute: boolean;
}

/** Folds read the positions that are in no group too, so those are masked if something there could be refused. */
function guarded(call: Call, grouping: Grouping): Call {
  const isRisky = call.weights !== undefined || selectionOf(call).values.some(isGuarded);
  return isRisky ? withinGroups(call, grouping) : call;
}

/** Columns of float64, with an entry for each lane of `groupedShape`. */
function groupColumns({ call, grouping }: Pass, count: number): Float64Array[] {
  return columnsFor(call.caller, lengthOf(call.keptShape) * grouping.count, count);
}

/** Writes the results of each term, or with `givesStates` each field of their states. False if no engine does. */
function foldFast(
  { call, grouping, absolute }: Pass,
  terms: readonly FastTerm[] | undefined,
  outputs: readonly Output[],
  givesStates = false,
): boolean {
  const { caller, x, laneLength } = call;
  if (!terms || x.length < LEAST_FOR_ENGINE || grouping.count === 0) return false;
  const source = sourceOf(caller, x.shape, rootsOf(terms));
  // The index is the place of a lane's first group in the result.
  const [dims, place] = groupedDims(call);
  const steps = contiguousStrides(groupedShape(call, grouping.count), x.order);
  const [groupStride] = steps.splice(place, 1);
  const index = x.shape.map((_, dim) => steps[call.kept.indexOf(dim)] ?? 0);
  const kept = mergeAxes(sortAxes(axesIn(source, index, call.kept)));
  const walk = walkOf(kept, mergeAxes(axesIn(source, index, dims)), offsetsIn(source));
  const { lanes, run } = walk;
  const leastLanes = grouping.count > MANY_GROUPS ? PACK : LEAST_LANES;
  const across = lanes.size >= leastLanes && (gapOf(lanes) < gapOf(run) || laneLength < SHORT_LANE);
  const reading = readingOf(source, { ...walk, across }, 'numbers');
  const plan = reading && { reading, terms, codes: grouping.stored, groupStride, absolute };
  return plan !== undefined && runGroupFolds(plan, outputs, givesStates);
}

/** The states of one fold. Those of a lane's stretches merge as a tree, so a long group errs no more than a long lane. */
function foldPlainly(pass: Pass, { fold, selection }: BoundFold): State {
  const { call, grouping, absolute } = pass;
  const { codes, count } = grouping;
  const { shape, order } = call.x;
  const columns = groupColumns(pass, fold.fields.length);
  if (columns[0].length === 0) return columns;
  const { mask, skipNaN = false } = selection;

  // A lane gives only the elements that take part, so each needs its position to find its group.
  const inputs = [...selection.values, perPosition(call, 'float64', POSITIONS)];
  const [x, ...others] = inputs.map((input) => lazyOf(input, shape, order));
  const reading = {
    ...call,
    x,
    others,
    dims: groupedDims(call)[0],
    mask: mask && lazyOf(mask, shape, order),
    skipNaN,
    weights: undefined,
    accessor: undefined,
  };
  const stretch = Math.min(codes.length, Math.max(STRETCH, STRETCH_A_GROUP * count)) || 1;
  const buffers = inputs.map(() => new Float64Array(stretch));
  const [first, ...rest] = buffers;
  const [values, positions] = [buffers.slice(0, -1), buffers[buffers.length - 1]];
  const step = groupStepOf(call);

  walkLanes(reading, (lane) => {
    const tree = new MergeTree<State>((earlier, later) => {
      mergeStates([{ fold }], earlier, later, count);
      return earlier;
    });
    // An empty lane is one stretch too.
    for (let start = 0; start < (lane.length || 1); start += stretch) {
      const n = lane.read(start, Math.min(stretch, lane.length - start), first, 0, rest);
      tree.add(foldStretch(fold, grouping, n, positions, values));
    }
    const state = tree.total();
    const at = Math.floor(lane.index / step) * step * count + (lane.index % step);
    for (let field = 0; field < state.length; field++)
      for (let group = 0; group < count; group++)
        columns[field][at + group * step] = state[field][group];
  });
  if (!fold.positioned || absolute) return columns;
  const ranks = columns[0].map((position) => (position < 0 ? -1 : grouping.rankOf(position)));
  return columns.with(0, ranks);
}

/** The result of an exact reduction of 64-bit integers, if an engine gives it. Its plain twin is no fold. */
function foldExactly(call: BoundCall, grouping: Grouping, absolute: boolean): NDArray | undefined {
  const { caller, x, resultDtype, options } = call;
  const method = methodOf(call);
  if (method.kind !== 'exact' || options.minCount || resultDtype === 'generic') return undefined;
  const shape = groupedShape(call, grouping.count);
  const result = create(caller, resultDtype, shape, x.order);
  const term = method.termOf(weighed(guarded(call, grouping)));
  return foldFast({ call, grouping, absolute }, [term], [result]) ? result : undefined;
}

/** The result of each call that is made of folds, and `undefined` for any other. They share one reading of the data. */
export function foldGroups(
  calls: readonly BoundCall[],
  grouping: Grouping,
  absolute: boolean,
): (NDArray | undefined)[] {
  const { count } = grouping;
  const targets = calls.map((call) => {
    const folding = foldsIn(methodOf({ ...call, args: groupedArguments(call, count) }));
    return folding && withResult(guarded(call, grouping), folding, groupedShape(call, count));
  });
  const sharing = targets.filter((target) => target !== undefined);
  if (sharing.length > 0) {
    const pass = { call: sharing[0].call, grouping, absolute };
    const terms = termsOf(sharing);
    // A product is one value to sort, where its factors would be two.
    const fastTerms = fastTermsOf(terms);
    if (!fillFast(sharing, (outputs) => foldFast(pass, fastTerms, outputs))) {
      const states = terms.flatMap((term) => foldPlainly(pass, term));
      emitterOf(sharing, terms)(states, states[0].length, 0, 1);
    }
  }
  return targets.map((target, i) =>
    target ? resultOf(target) : foldExactly(calls[i], grouping, absolute),
  );
}

/** A column for each field of the folds' states. */
export function foldGroupsToStates(
  call: Call,
  folding: Folding,
  grouping: Grouping,
): Float64Array[] {
  const pass = { call, grouping, absolute: false };
  const terms = bindTerms(withMinCount(folding, call), weighed(guarded(call, grouping)));
  const columns = groupColumns(pass, countFields(terms));
  if (foldFast(pass, fastTermsOf(terms), outputsOf(columns), true)) return columns;
  return terms.flatMap((term) => foldPlainly(pass, term));
}

/** Runs checked calls by groups: as folds where they are, and else on a sorted copy. */

import { MOST_GENERIC } from '../../core/limits.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import type { SizeClass } from '../../kernels/groups/sort.js';
import { type Columns, mergerOf } from '../pieces/merger.js';
import type { Input } from '../read/input.js';
import type { Call } from '../reduce/definition.js';
import { foldsIn } from '../reduce/folds/folding.js';
import { methodOf } from '../reduce/run.js';
import type { BoundCall } from './calls.js';
import { foldGroups, foldGroupsToStates } from './folds.js';
import { type Grouping, makeAbsolute, remapped, withinGroups } from './grouping.js';
import { type Arrays, SortedGroups } from './sorted.js';
import { runTogether, withElements } from './together.js';

function reduceSorted(calls: readonly BoundCall[], grouping: Grouping): NDArray[] {
  const sorted = new SortedGroups(calls, grouping);
  const arrays = calls.map((call) => sorted.arraysOf(call));
  const classes = lengthOf(calls[0].keptShape) > 0 ? grouping.order.classes : [];
  const results = classes.map((sizeClass) =>
    runTogether(
      // An argument may depend on the length of a lane, so each size class has them checked anew.
      calls.map((call, i) => {
        const { x, others, mask, weights } = arrays[i](sizeClass);
        const { dims: _dims, accessor: _accessor, ...options } = call.options;
        const own = { ...options, dim: sorted.dim, where: mask, weights };
        return { ...call.rebind([x, ...others], own), resultDtype: call.resultDtype };
      }),
    ),
  );
  // A user's kernel or predicate may have kept the copy.
  if (calls.every((call) => methodOf(call).kind === 'twins')) sorted.release();
  return calls.map((call, i) => {
    const parts = results.map((all) => all[i]);
    return sorted.join(call, call.resultDtype, parts);
  });
}

/**
 * A call of one lane reads 64-bit integers as floats if it has a null that counts, since its result is
 * then NaN. Other groups would be rounded, so the call gets `x` back as it was given.
 */
function unrounded(call: BoundCall, x: Input): BoundCall {
  const isRounded = x.dtype === 'generic' && call.x.dtype === 'float64';
  if (!isRounded || call.definition.output === 'float') return call;
  return { ...call, x, dtype: call.others.length > 0 ? call.dtype : x.dtype };
}

/** The result of each call on `x`, whose reduced dimensions the groups cover. With `absolute`, positions count in the lane. */
export function runGroups(
  given: readonly BoundCall[],
  x: Input,
  grouping: Grouping,
  absolute: boolean,
): NDArray[] {
  const hasFormula = given.some(({ definition }) => definition.formula);
  let calls = given.map((call) => unrounded(call, x));
  // An accessor is called once for each element, and its values are kept for all the folds to read.
  // Only a formula over more than a plain array can hold calls it for each fold.
  if (calls[0].accessor && (calls.length > 1 || (hasFormula && x.length <= MOST_GENERIC)))
    calls = withElements(calls.map((call) => withinGroups(call, grouping)));
  // A formula computes with positions within the group, so only its result can be made absolute.
  const folded = foldGroups(calls, grouping, absolute && !hasFormula);
  const rest = calls.filter((_, i) => !folded[i]);
  const reduced = rest.length > 0 ? reduceSorted(rest, grouping) : [];
  return calls.map((call, i) => {
    const result = folded[i] ?? reduced[rest.indexOf(call)];
    if (absolute && (hasFormula || !folded[i])) makeAbsolute(call, grouping, result);
    return result;
  });
}

function callOfClass(call: Call, arrays: Arrays, dim: number, { count, length }: SizeClass): Call {
  const lanes = lengthOf(call.keptShape);
  const keptShape = [count, ...call.keptShape];
  return {
    ...call,
    ...arrays,
    accessor: undefined,
    dims: [dim],
    kept: [...arrays.x.shape.keys()].toSpliced(dim, 1),
    keptShape,
    shape: keptShape,
    laneLength: length,
    args: remapped(call.args, (lane) => lane % lanes),
  };
}

/**
 * The mergeable state of each group of one chunk, as `partial` gives that of each lane. The chunk is in
 * row-major order, and a position counts within its group's part of it.
 */
export function groupStates(call: Call, grouping: Grouping): Columns {
  const merger = mergerOf(call.definition, call);
  const folding = merger.numeric ? foldsIn(methodOf(call)) : undefined;
  if (folding) return foldGroupsToStates(call, folding, grouping);
  const sorted = new SortedGroups([call], grouping);
  const arraysFor = sorted.arraysOf(call);
  const results = grouping.order.classes.map((sizeClass) => {
    const own = callOfClass(call, arraysFor(sizeClass), sorted.dim, sizeClass);
    return merger
      .start(own)
      .map((column) =>
        wrap(Array.isArray(column) ? 'generic' : 'float64', column, own.shape, 'row-major'),
      );
  });
  return merger.fields.map((_, field) => {
    const parts = results.map((columns) => columns[field]);
    return sorted.join(call, parts[0]?.dtype ?? 'generic', parts).data as Columns[number];
  });
}

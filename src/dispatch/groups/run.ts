/** Runs checked calls by groups: as folds where they are, and else on a sorted copy. */
import { cast } from '../../core/cast.js';
import type { NDArray } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import { expressionsOf } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import { selectionOf } from '../reduce/call.js';
import { foldingOf } from '../reduce/folds/folding.js';
import { methodOf } from '../reduce/run.js';
import type { BoundCall } from './calls.js';
import { withElements } from './elements.js';
import { foldGroups, foldGroupsExactly, groupedFolding, wantsAbsolute } from './folds.js';
import { type Grouping, groupedShape, withinGroups } from './grouping.js';
import { SortedGroups } from './sorted.js';
import { runTogether } from './together.js';

/** Whether a call reads each element once, and so can do without a copy. */
function streams(call: BoundCall): boolean {
  const choice = call.engine.pick(call.dtype);
  if (choice.custom) return false;
  const method = methodOf(call, choice);
  return foldingOf(method) !== undefined || (method as Reducer).pieces !== undefined;
}

function makeAbsolute(
  { dtype, data }: NDArray,
  caller: string,
  to: (lane: number, position: number) => number,
): void {
  for (let lane = 0; lane < data.length; lane++) {
    const position = Number(data[lane]);
    if (position >= 0) (data as unknown[])[lane] = cast(caller, to(lane, position), dtype);
  }
}

function reduceSorted(
  calls: readonly BoundCall[],
  grouping: Grouping,
  absolute: boolean,
): NDArray[] {
  const [first] = calls;
  const sorted = new SortedGroups(first, grouping, calls.every(streams));
  const arrays = calls.map((call) => sorted.arraysOf(call));
  const classes = lengthOf(first.keptShape) > 0 ? sorted.order.classes : [];
  const results = classes.map((sizeClass) =>
    runTogether(
      calls.map((call, i) => {
        const { x, others, mask, weights } = arrays[i](sizeClass);
        const { dims: _dims, accessor: _accessor, ...options } = call.options;
        const own = { ...options, dim: sorted.dim, where: mask, weights };
        return { ...call.rebind([x, ...others], own), resultDtype: call.resultDtype };
      }),
    ),
  );
  return calls.map((call, i) => {
    const parts = results.map((all) => all[i]);
    if (wantsAbsolute(call, absolute))
      for (const [k, part] of parts.entries())
        makeAbsolute(part, call.caller, sorted.absoluteIn(call, classes[k]));
    const leading = call.shape.slice(0, call.shape.length - call.keptShape.length);
    const shape = [...leading, ...groupedShape(call, grouping.count)];
    return sorted.join(call, call.resultDtype, shape, parts, leading.length);
  });
}

/** 64-bit integers with a null that counts are read as floats where there is one lane, which is then NaN. Other groups would be rounded. */
function unrounded(call: BoundCall): BoundCall {
  const x = call.xAsGiven;
  const isRounded = x.dtype === 'generic' && call.x.dtype === 'float64';
  if (!isRounded || call.definition.output === 'float') return call;
  return { ...call, x, dtype: call.others.length > 0 ? call.dtype : x.dtype };
}

/** The result of each call, whose reduced dimensions the groups cover. With `absolute`, positions count in the lane. */
export function runGroups(
  given: readonly BoundCall[],
  grouping: Grouping,
  absolute: boolean,
): NDArray[] {
  const [{ caller, x, accessor }] = given;
  let calls = given.map(unrounded);
  if (accessor && calls.length > 1)
    calls = withElements(calls.map((call) => withinGroups(call, grouping)));
  const results = new Map<BoundCall, NDArray | undefined>();

  const folds = calls.flatMap((call) => {
    // A formula computes with positions within the group, so only its result can be made absolute.
    if (call.definition.formula && wantsAbsolute(call, absolute)) return [];
    const folding = groupedFolding(call, grouping.count);
    if (!folding) results.set(call, foldGroupsExactly(call, grouping, absolute));
    return folding ? [[call, folding] as const] : [];
  });
  if (folds.length > 0)
    for (const [i, result] of foldGroups(folds, grouping, absolute).entries())
      results.set(folds[i][0], result);

  const rest = calls.filter((call) => !results.get(call));
  if (rest.length > 0) {
    // A view that gathers hides the buffers behind it, so they are watched from here.
    const expressions = rest.flatMap((call) => expressionsOf(selectionOf(call)));
    const source = sourceOf(caller, x.shape, expressions);
    const reduced = whileReading(source, () => reduceSorted(rest, grouping, absolute));
    for (const [i, result] of reduced.entries()) results.set(rest[i], result);
  }
  return calls.map((call) => results.get(call) as NDArray);
}

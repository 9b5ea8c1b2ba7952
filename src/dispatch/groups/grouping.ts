/** What the drivers know of groups, and where the groups go in the result of a call. */

import { showShape } from '../../core/errors.js';
import { apply, constantOf, leafOf } from '../../core/lazy/expression.js';
import { contiguousStrides, lengthOf, type Shape, sameShape } from '../../core/shape.js';
import { greaterEqual } from '../../kernels/elements/comparison.js';
import type { Codes } from '../../kernels/engine/groups.js';
import type { Argument } from '../argument.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf } from '../read/input.js';
import { both } from '../read/selection.js';
import type { Call } from '../reduce/definition.js';

export interface Grouping {
  /** The group of each position of a lane, in row-major order, or -1 for none. */
  readonly codes: Int32Array;
  /** How many groups there are. Some may have no positions. */
  readonly count: number;
  /** No code is -1. */
  readonly complete?: boolean;
  /** Small labels that an engine can read in place of `codes`, which are then made only if they are asked for. */
  readonly uncoded?: Codes | undefined;
}

/** Throws unless labels of `shape` cover the dimensions `dims` of `x`. */
export function checkCovers(
  caller: string,
  shape: Shape,
  x: { readonly shape: Shape },
  dims: readonly number[],
): void {
  const covered = dims.map((dim) => x.shape[dim]);
  if (sameShape(shape, covered)) return;
  const which = dims.length === 1 ? `dimension ${dims[0]}` : `dimensions ${showShape(dims)}`;
  throw new RangeError(
    `${caller}: labels must be of shape ${showShape(covered)}, one for each position of ${which}; got shape ${showShape(shape)}`,
  );
}

/** The dimensions that the labels cover, ascending, and the place that the groups take among the kept ones. */
export function groupedDims({ dims }: Pick<Call, 'dims'>): [dims: number[], place: number] {
  const ascending = dims.toSorted((a, b) => a - b);
  return [ascending, ascending[0] ?? 0];
}

/** The shape of the lanes of a grouped call: its kept dimensions, with the groups among them. */
export function groupedShape(call: Pick<Call, 'dims' | 'keptShape'>, count: number): number[] {
  return call.keptShape.toSpliced(groupedDims(call)[1], 0, count);
}

/** In a result of that shape, the step from one group to the next. */
export function groupStepOf(call: Call): number {
  const [, place] = groupedDims(call);
  const { keptShape, x } = call;
  return lengthOf(x.order === 'row-major' ? keptShape.slice(place) : keptShape.slice(0, place));
}

/** The call with the positions that are in no group masked, so that nothing there is looked at or refused. */
export function withinGroups<C extends Call>(call: C, grouping: Grouping): C {
  if (grouping.complete) return call;
  const { codes } = grouping;
  const { x, mask } = call;
  const [dims] = groupedDims(call);
  const own = contiguousStrides(dims.map((dim) => x.shape[dim]));
  const strides = x.shape.map((_, dim) => own[dims.indexOf(dim)] ?? 0);
  const leaf = leafOf({ dtype: 'int32', data: codes, shape: x.shape, strides, offset: 0 });
  const isGrouped = apply(greaterEqual, [leaf, constantOf(0)], 'bool');
  return { ...call, mask: lazyOf(both(mask && expressionOf(mask), isGrouped), x.shape, x.order) };
}

export function remapped(args: readonly Argument[], laneOf: (lane: number) => number): Argument[] {
  return args.map((argument) => (argument.uniform ? argument : (lane) => argument(laneOf(lane))));
}

/** The arguments of a call for the lanes of `groupedShape`: all the groups of a lane share its own. */
export function groupedArguments(call: Call, count: number): Argument[] {
  const step = groupStepOf(call);
  return remapped(call.args, (lane) => Math.floor(lane / (step * count)) * step + (lane % step));
}

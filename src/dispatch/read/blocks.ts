/** Cuts all the positions of a source into runs, for drivers that do not care which come first. */
import { type Axis, axesOf, forEachPoint, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import type { Layout } from '../../core/shape.js';
import { moved, type Offsets, type Source } from './source.js';

/** A block is some runs of `inner`, which follow each other along `outer`. Loops cover the other axes. */
export interface Sweep {
  readonly axes: readonly Axis[];
  readonly outer: Axis;
  readonly inner: Axis;
  readonly offsets: Offsets;
}

/** Follows the memory order of `result`, which is then the last operand, or else of the source. */
export function sweepOf({ shape, leaves }: Source, result?: Layout): Sweep {
  const layouts = result ? [...leaves, result] : leaves;
  const strides = layouts.map((layout) => layout.strides);
  const axes = mergeAxes(
    sortAxes(axesOf(shape, strides, shape.keys()), result ? leaves.length : 0),
  );
  const inner = axes.pop() ?? unitAxis(layouts.length);
  const outer = axes.pop() ?? unitAxis(layouts.length);
  return { axes, outer, inner, offsets: layouts.map(({ offset }) => offset) };
}

/** The same sweep with its runs turned round, if they are very short and that makes them longer. */
export function withLongRuns(sweep: Sweep): Sweep {
  const { inner, outer } = sweep;
  return inner.size < Math.min(16, outer.size) ? { ...sweep, inner: outer, outer: inner } : sweep;
}

/** Visits runs of up to `capacity` elements. */
export function forEachRun(
  { axes, outer, inner, offsets }: Sweep,
  capacity: number,
  visit: (start: Offsets, n: number) => void,
): void {
  forEachPoint([...axes, outer], [...offsets], (first) => {
    for (let done = 0; done < inner.size; done += capacity)
      visit(moved(first, inner.strides, done), Math.min(capacity, inner.size - done));
  });
}

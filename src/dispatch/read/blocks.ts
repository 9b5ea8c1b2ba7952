/** Cuts all the positions of a source into blocks, for drivers that do not care which come first. */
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

/** Visits blocks of `rows` runs of `n` elements, no more than `capacity` in all. */
export function forEachBlock(
  { axes, outer, inner, offsets }: Sweep,
  capacity: number,
  visit: (start: Offsets, rows: number, n: number) => void,
): void {
  const mostRows = Math.floor(capacity / inner.size) || 1;
  forEachPoint(axes, [...offsets], (corner) => {
    for (let row = 0; row < outer.size; row += mostRows) {
      const first = moved(corner, outer.strides, row);
      for (let done = 0; done < inner.size; done += capacity) {
        const start = done > 0 ? moved(first, inner.strides, done) : first;
        visit(start, Math.min(mostRows, outer.size - row), Math.min(capacity, inner.size - done));
      }
    }
  });
}

/** Visits runs of up to `capacity` elements. */
export function forEachRun(
  sweep: Sweep,
  capacity: number,
  visit: (start: Offsets, n: number) => void,
): void {
  forEachBlock(sweep, capacity, (start, rows, n) => {
    for (let row = 0; row < rows; row++) visit(moved(start, sweep.outer.strides, row), n);
  });
}

/** Cuts all the positions of a source into blocks, for drivers that do not care which come first. */
import { type Axis, axesOf, forEachPoint, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { type Layout, lengthOf } from '../../core/shape.js';
import { runReaderOf } from './reader.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from './source.js';
import { LEAST_FOR_SIMD, stagerOf } from './stage.js';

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

/** Whether a condition holds anywhere in `shape`. */
export function holdsAnywhere(
  caller: string,
  shape: Layout['shape'],
  condition: Expression,
): boolean {
  const length = lengthOf(shape);
  if (length === 0) return false;
  const source = sourceOf(caller, shape, [condition]);
  const sweep = withLongRuns(sweepOf(source));
  const { inner, outer } = sweep;
  const request = { wanted: [], probe: condition, strides: inner.strides };
  const stager = length >= LEAST_FOR_SIMD && stagerOf(source, request);
  let holds = false;
  whileReading(source, () => {
    if (stager) {
      return forEachBlock(sweep, stager.capacity, (start, rows, n) => {
        holds ||= stager.stage(start, rows, outer.strides, n);
      });
    }
    const read = runReaderOf(source, condition);
    const truths = new Float64Array(Math.min(inner.size, 4096));
    forEachRun(sweep, truths.length, (start, n) => {
      read(n, inner.strides, start, truths, 0);
      for (let i = 0; i < n; i++) holds ||= Boolean(truths[i]);
    });
  });
  return holds;
}

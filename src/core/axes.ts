import type { Layout, Shape } from './shape.js';

/** A number for each operand. */
export type Offsets = readonly number[];

/** One dimension of a walk over several operands: its size, and each operand's stride along it. */
export interface Axis {
  size: number;
  strides: Offsets;
}

/** The axis that stands in where a walk over so many operands has none. */
export function unitAxis(operands: number): Axis {
  return { size: 1, strides: Array(operands).fill(0) };
}

/**
 * The loops over some operands, of which the last is an index and no array. A block is a stretch of
 * `lanes` by a stretch of `run`. `kept` leads to further lanes, and `reduced` to further runs of each.
 */
export interface Walk {
  readonly kept: readonly Axis[];
  readonly lanes: Axis;
  readonly reduced: readonly Axis[];
  readonly run: Axis;
  readonly offsets: Offsets;
  /** Whether the inner loop takes a row of many lanes, and does not go along one. */
  readonly across: boolean;
}

/** The walk whose blocks lie in the last of each list of axes, which it takes over. */
export function walkOf(kept: Axis[], reduced: Axis[], offsets: Offsets): Walk {
  const lanes = kept.pop() ?? unitAxis(offsets.length);
  const run = reduced.pop() ?? unitAxis(offsets.length);
  return { kept, lanes, reduced, run, offsets, across: false };
}

/** The dimensions `dims` of `shape` as axes, without those of size 1. */
export function axesOf(shape: Shape, operands: readonly Shape[], dims: Iterable<number>): Axis[] {
  const axes: Axis[] = [];
  for (const dim of dims) {
    const size = shape[dim];
    if (size !== 1) axes.push({ size, strides: operands.map((strides) => strides[dim]) });
  }
  return axes;
}

/** Sorts in place so that an operand is read in memory order, repeats outermost. */
export function sortAxes(axes: Axis[], operand = 0): Axis[] {
  return axes.length < 2 ? axes : axes.sort((a, b) => gapOf(b, operand) - gapOf(a, operand));
}

/** How far an operand moves in a step. A broadcast axis counts as the farthest. */
export function gapOf(axis: Axis, operand = 0): number {
  return Math.abs(axis.strides[operand]) || 2 ** 53;
}

/** Whether, for every operand, a step along `outer` goes on where all of `inner` ends. */
export function continues(outer: Axis, inner: Axis): boolean {
  return inner.strides.every((stride, operand) => outer.strides[operand] === stride * inner.size);
}

/** Joins neighbouring axes that can be walked as one. The order of the walk is kept. */
export function mergeAxes(axes: readonly Axis[]): Axis[] {
  const merged: Axis[] = [];
  for (const axis of axes) {
    const joins = merged.length > 0 && continues(merged[merged.length - 1], axis);
    merged.push({
      size: axis.size * (joins ? (merged.pop() as Axis).size : 1),
      strides: axis.strides,
    });
  }
  return merged;
}

/** Calls `visit` with the operands' offsets at each point of `axes`. The array is reused. */
export function forEachPoint(
  axes: readonly Axis[],
  offsets: number[],
  visit: (offsets: readonly number[]) => void,
  depth = 0,
): void {
  if (depth === axes.length) {
    visit(offsets);
    return;
  }
  const { size, strides } = axes[depth];
  for (let i = 0; i < size; i++) {
    forEachPoint(axes, offsets, visit, depth + 1);
    for (let k = 0; k < offsets.length; k++) offsets[k] += strides[k];
  }
  for (let k = 0; k < offsets.length; k++) offsets[k] -= strides[k] * size;
}

/** How far `operand` has moved at a row-major `position` of `axes`. */
export function distanceTo(axes: readonly Axis[], operand: number, position: number): number {
  let distance = 0;
  let rest = position;
  for (let i = axes.length - 1; i > 0; i--) {
    const next = Math.floor(rest / axes[i].size);
    distance += (rest - next * axes[i].size) * axes[i].strides[operand];
    rest = next;
  }
  return axes.length === 0 ? 0 : distance + rest * axes[0].strides[operand];
}

/** A function from a row-major position in a view to the index in its buffer. */
export function addresser({ shape, strides, offset }: Layout): (position: number) => number {
  const axes = mergeAxes(axesOf(shape, [strides], shape.keys()));
  return (position) => offset + distanceTo(axes, 0, position);
}

/** The offsets `steps` steps on. */
export function moved(offsets: Offsets, strides: Offsets, steps: number): number[] {
  return offsets.map((offset, operand) => offset + steps * strides[operand]);
}

/** Visits the `n` places of a run. The array is reused. */
export function forEachPlace(n: number, strides: Offsets, start: Offsets, visit: Visitor): void {
  const place = [...start];
  for (let i = 0; i < n; i++) {
    visit(place, i);
    for (let operand = 0; operand < place.length; operand++) place[operand] += strides[operand];
  }
}

type Visitor = (place: Offsets, i: number) => void;

/** Picks the walk of a reduction, from shapes and strides alone. */
import {
  type Axis,
  continues,
  gapOf,
  mergeAxes,
  sortAxes,
  unitAxis,
  type Walk,
} from '../../../core/axes.js';
import { axesIn, offsetsIn, type Source } from '../../../core/lazy/source.js';
import type { Order, Shape } from '../../../core/shape.js';

/** Which dimensions of an array make the lanes. */
export interface Geometry {
  readonly caller: string;
  readonly x: { readonly shape: Shape; readonly order: Order; readonly length: number };
  /** The reduced dimensions, slowest first, and the kept ones. */
  readonly dims: readonly number[];
  readonly kept: readonly number[];
}

/**
 * The dimensions of a call as axes, slowest first, and where each operand starts. The operands are the
 * arrays of the source, and then an index: a lane's in the result, or a position in the lane.
 */
export interface Axes {
  kept: Axis[];
  reduced: Axis[];
  offsets: number[];
}

/** Makes the first operand's strides positive, moving the offsets to the other end. */
function turnForwards(axes: Axis[], offsets: number[]): Axis[] {
  for (const axis of axes) {
    if (axis.strides[0] >= 0) continue;
    axis.strides = axis.strides.map((stride, operand) => {
      offsets[operand] += stride * (axis.size - 1);
      return 0 - stride;
    });
  }
  return axes;
}

/**
 * Drops, sorts and merges the dimensions of a call. `freedom` is what may happen to the order of a
 * lane: anything, anything that keeps track of positions, or nothing. Results lie `laneStep` apart.
 */
export function axesFor(
  { x, dims, kept }: Geometry,
  source: Source,
  freedom: 'any' | 'tracked' | 'none',
  laneStep = 1,
): Axes {
  const shape = [...x.shape];
  const index = shape.map(() => 0);
  const number = (group: readonly number[], unit: number): void => {
    for (let i = group.length - 1, step = unit; i >= 0; step *= shape[group[i--]])
      index[group[i]] = step;
  };
  number(x.order === 'row-major' ? kept : kept.toReversed(), laneStep);
  if (freedom !== 'any') number(dims, 1);
  const offsets = offsetsIn(source);
  const reduced = axesIn(source, index, dims);
  if (freedom === 'any') turnForwards(reduced, offsets);
  return {
    kept: mergeAxes(sortAxes(turnForwards(axesIn(source, index, kept), offsets))),
    reduced: mergeAxes(freedom === 'none' ? reduced : sortAxes(reduced)),
    offsets,
  };
}

/** With fewer elements than this in a block, the cost of the block itself takes over. */
const SMALL_BLOCK = 128;
/** A run shorter than this fills no vectors. */
const SHORT = 12;

/** Takes the innermost axis, or the longest, out of `axes`. */
function take(axes: Axis[], longest: boolean): Axis | undefined {
  let at = axes.length - 1;
  for (let i = 0; longest && i < axes.length; i++) if (axes[i].size > axes[at].size) at = i;
  return axes.splice(at, 1)[0];
}

/**
 * `reading` is how the kernels take a block: by elements, by vectors, or by the packs of the compiled
 * engines, which also read short rows that follow each other as one long row.
 */
export function planBlocks(axes: Axes, reading: 'elements' | 'vectors' | 'packs'): Walk {
  let { kept, reduced, offsets } = axes;
  const unit = unitAxis(offsets.length);
  // Empty lanes are one empty run.
  if (reduced.some(({ size }) => size === 0)) reduced = [{ ...unit, size: 0 }];
  const small = (kept.at(-1)?.size ?? 1) * (reduced.at(-1)?.size ?? 1) < SMALL_BLOCK;
  const lanes = take(kept, small) ?? unit;
  const run = take(reduced, small) ?? unit;
  let across = gapOf(lanes) < gapOf(run);
  const [inner, outer] = across ? [lanes.size, run.size] : [run.size, lanes.size];
  const rowsJoin =
    reading === 'packs' &&
    across &&
    run.size >= SMALL_BLOCK &&
    continues(run, { ...lanes, strides: lanes.strides.slice(0, -1) });
  // Where the contiguous side is too short for vectors, a block is turned round as it is read.
  if (reading !== 'elements' && !rowsJoin && inner < SHORT && outer >= 2 * SHORT) across = !across;
  return { kept, reduced, offsets, across, lanes, run };
}

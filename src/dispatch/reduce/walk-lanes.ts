/** Drives a reducer: hands it one lane after another, each in row-major order. */
import { type Axis, distanceTo, forEachPoint, UNIT_AXIS } from '../../core/axes.js';
import { isMissing } from '../../core/cast.js';
import type { Lane } from '../../kernels/lanes/lane.js';
import { type Source, sourceOf } from '../read/source.js';
import type { Call } from './definition.js';
import { DATA, INDEX, MASK, type Offsets } from './operands.js';
import { axesFor } from './plan.js';

/** A lane as the engine knows it. One object stands for each lane of a call in turn. */
export interface Cursor extends Lane {
  readonly source: Source;
  readonly axes: readonly Axis[];
  /** Each operand's offset at the first element. */
  readonly start: Offsets;
  index: number;
}

/** Calls `visit` with each lane and its arguments. Both are reused. */
export function walkLanes(
  call: Call,
  visit: (lane: Cursor, args: readonly unknown[]) => void,
): void {
  const source = sourceOf(call, call.definition.numeric);
  const { mask, skipNaN } = source;
  const { kept, reduced: axes, offsets } = axesFor(call, source, 'none');
  const { size, strides } = axes.at(-1) ?? UNIT_AXIS;
  const length = call.laneLength;
  const offsetAt = (operand: number, position: number): number =>
    offsets[operand] + distanceTo(axes, operand, position);
  const lane: Cursor = {
    source,
    axes,
    length,
    filtered: Boolean(mask || skipNaN),
    start: offsets,
    index: 0,
    at: (position) => source.at(offsetAt(DATA, position)),
    read(start, count, to, at) {
      let kept = 0;
      for (let position = start, n = 0; position < start + count; position += n) {
        n = Math.min(size - (position % size), start + count - position);
        kept += source.readKept(
          n,
          strides,
          offsetAt(DATA, position),
          offsetAt(MASK, position),
          to,
          at + kept,
        );
      }
      return kept;
    },
    visit(visitor, start = 0, step = 1) {
      for (let position = start; position >= 0 && position < length; position += step) {
        if (mask && !mask[offsetAt(MASK, position)]) continue;
        const value = lane.at(position);
        if (!(skipNaN && isMissing(value)) && visitor(value, position)) return position;
      }
      return -1;
    },
  };
  const args: unknown[] = [];
  // The walk moves `offsets` itself from lane to lane.
  forEachPoint(kept, offsets, () => {
    lane.index = offsets[INDEX];
    for (let i = 0; i < call.args.length; i++) args[i] = call.args[i](lane.index);
    visit(lane, args);
  });
}

/** The lane as it lies, where all of it takes part and it is contiguous float64. */
export function floatsOf(lane: Lane): Float64Array | undefined {
  const { source, axes, start, length, filtered } = lane as Cursor;
  if (filtered || source.dtype !== 'float64' || axes.length !== 1 || axes[0].strides[DATA] !== 1)
    return undefined;
  return (source.data as Float64Array).subarray(start[DATA], start[DATA] + length);
}

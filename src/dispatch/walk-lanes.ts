/** Drives a reducer: hands it one lane after another, each in row-major order. */
import { type Axis, distanceTo, forEachPoint, UNIT_AXIS } from '../core/axes.js';
import { isMissing } from '../core/cast.js';
import { coordinatesOf } from '../core/shape.js';
import type { Lane } from '../kernels/lane.js';
import type { Call } from './definition.js';
import { axesFor, DATA, INDEX, MASK } from './plan.js';
import { Source } from './source.js';

/** One object stands for each lane of a call in turn. */
export class Cursor implements Lane {
  readonly source: Source;
  readonly axes: readonly Axis[];
  readonly length: number;
  readonly filtered: boolean;
  address = 0;
  maskAddress = 0;
  /** Where the lane's result goes. */
  index = 0;
  readonly #call: Call;

  constructor(call: Call, source: Source, axes: Axis[]) {
    this.source = source;
    this.axes = axes.length > 0 ? axes : [UNIT_AXIS];
    this.length = call.laneLength;
    this.filtered = call.skipNaN || call.mask !== undefined;
    this.#call = call;
  }

  get identity(): number {
    return this.source.mask ? this.index : this.source.indexOf(this.address);
  }

  at(position: number): unknown {
    return this.source.at(this.address + distanceTo(this.axes, DATA, position));
  }

  read(start: number, count: number, to: Float64Array, at: number): number {
    const { axes } = this;
    const { size, strides } = axes[axes.length - 1];
    let kept = 0;
    for (let position = start, n = 0; position < start + count; position += n) {
      n = Math.min(size - (position % size), start + count - position);
      const address = this.address + distanceTo(axes, DATA, position);
      const maskAddress = this.maskAddress + distanceTo(axes, MASK, position);
      kept += this.source.readKept(n, strides, address, maskAddress, to, at + kept);
    }
    return kept;
  }

  visit(visitor: (value: unknown, position: number) => unknown, start = 0, step = 1): number {
    const { mask, skipNaN } = this.source;
    for (let position = start; position >= 0 && position < this.length; position += step) {
      if (mask && !mask[this.maskAddress + distanceTo(this.axes, MASK, position)]) continue;
      const value = this.at(position);
      if (!(skipNaN && isMissing(value)) && visitor(value, position)) return position;
    }
    return -1;
  }

  coordinates(position: number): number[] {
    const { x, dims, kept } = this.#call;
    const coordinates = [...x.shape];
    const fill = (group: readonly number[], flat: number): void => {
      const own = coordinatesOf(
        group.map((dim) => x.shape[dim]),
        flat,
      );
      for (let i = 0; i < group.length; i++) coordinates[group[i]] = own[i];
    };
    fill(dims, position);
    fill(x.order === 'row-major' ? kept : kept.toReversed(), this.index);
    return coordinates;
  }
}

/** Calls `visit` with each lane and its arguments. Both are reused. */
export function walkLanes(
  call: Call,
  visit: (lane: Cursor, args: readonly unknown[]) => void,
): void {
  const source = new Source(call, call.definition.numeric);
  const { kept, reduced, offsets } = axesFor(call, source, 'none');
  const cursor = new Cursor(call, source, reduced);
  const args: unknown[] = [];
  forEachPoint(kept, offsets, (start) => {
    cursor.address = start[DATA];
    cursor.maskAddress = start[MASK];
    cursor.index = start[INDEX];
    for (let i = 0; i < call.args.length; i++) args[i] = call.args[i](cursor.index);
    visit(cursor, args);
  });
}

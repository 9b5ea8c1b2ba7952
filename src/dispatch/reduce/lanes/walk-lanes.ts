/** Drives a reducer: hands it one lane after another, each in row-major order. */

import { type Axis, distanceTo, forEachPoint, type Offsets, unitAxis } from '../../../core/axes.js';
import { isMissing } from '../../../core/cast.js';
import { type Source, sourceOf, whileReading } from '../../../core/lazy/source.js';
import type { Lane, Others, StoredLane, Visitor } from '../../../kernels/lanes/lane.js';
import { type Reader, readerOf } from '../../read/reader.js';
import { expressionsOf, POSITIONS, type Selection } from '../../read/selection.js';
import { selectionOf } from '../call.js';
import type { Call } from '../definition.js';
import { axesFor } from '../folds/plan.js';

/** One object stands for each lane of a call in turn. */
class Cursor implements Lane {
  index = 0;
  readonly filtered: boolean;
  readonly #reader: Reader;
  readonly #inner: Axis;
  readonly #place: number[];

  /** `start` has each operand's offset at the lane's first element. The walk moves them from lane to lane. */
  constructor(
    private readonly source: Source,
    private readonly selection: Selection,
    private readonly axes: readonly Axis[],
    private readonly start: Offsets,
    readonly length: number,
  ) {
    this.#reader = readerOf(source, selection);
    this.filtered = this.#reader.filtered;
    this.#inner = axes.at(-1) ?? unitAxis(start.length);
    this.#place = [...start];
  }

  #placeOf(position: number): readonly number[] {
    const place = this.#place;
    for (let operand = 0; operand < place.length - 1; operand++)
      place[operand] = this.start[operand] + distanceTo(this.axes, operand, position);
    return place;
  }

  at(position: number): unknown {
    return this.#reader.element(this.#placeOf(position));
  }

  read(start: number, count: number, to: Float64Array, at: number, others?: Others): number {
    const { size, strides } = this.#inner;
    const beside = others && { others };
    let kept = 0;
    for (let position = start, n = 0; position < start + count; position += n) {
      n = Math.min(size - (position % size), start + count - position);
      kept += this.#reader.readKept(n, strides, this.#placeOf(position), to, at + kept, beside);
    }
    return kept;
  }

  visit(visitor: Visitor, step = 1, start = step > 0 ? 0 : this.length - 1): number {
    const stored = this.stored();
    if (stored && this.selection.values[0].dtype !== 'bool') {
      const { data, stride, offset } = stored;
      for (let position = start; position >= 0 && position < this.length; position += step)
        if (visitor(data[offset + position * stride], position)) return position;
      return -1;
    }
    const reader = this.#reader;
    for (let position = start; position >= 0 && position < this.length; position += step) {
      const place = this.#placeOf(position);
      if (!reader.isUnmasked(place)) continue;
      const value = reader.element(place);
      if (!(this.selection.skipNaN && isMissing(value)) && visitor(value, position))
        return position;
    }
    return -1;
  }

  key(): string {
    return this.source.leaves.map(({ data }, i) => (data === POSITIONS ? 0 : this.start[i])).join();
  }

  stored(): StoredLane | undefined {
    const { stored } = this.#reader;
    if (!stored || this.filtered || this.axes.length > 1) return undefined;
    const stride = this.length > 1 ? this.#inner.strides[stored.operand] : 1;
    return { data: stored.data, stride, offset: this.start[stored.operand] };
  }
}

/** Calls `visit` with each lane and its arguments. Both are reused. */
export function walkLanes(call: Call, visit: (lane: Lane, args: readonly unknown[]) => void): void {
  const selection = selectionOf(call);
  const source = sourceOf(call.caller, call.x.shape, expressionsOf(selection));
  const { kept, reduced, offsets } = axesFor(call, source, 'none');
  const lane = new Cursor(source, selection, reduced, offsets, call.laneLength);
  const args: unknown[] = [];
  whileReading(source, () =>
    forEachPoint(kept, offsets, () => {
      lane.index = offsets[source.leaves.length];
      for (let i = 0; i < call.args.length; i++) args[i] = call.args[i](lane.index);
      visit(lane, args);
    }),
  );
}

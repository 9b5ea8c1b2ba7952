import type { Lane, StoredLane } from '../lanes/lane.js';

/** A lane whose elements that take part have been copied side by side, in no particular order. */
export class PackedLane implements Lane {
  readonly filtered = false;
  index = 0;
  start = 0;
  length = 0;

  constructor(readonly values: Float64Array) {}

  at(position: number): number {
    return this.values[this.start + position];
  }

  read(start: number, count: number, to: Float64Array, at: number): number {
    const { values } = this;
    const first = this.start + start;
    if (count > 32) to.set(values.subarray(first, first + count), at);
    else for (let i = 0; i < count; i++) to[at + i] = values[first + i];
    return count;
  }

  stored(): StoredLane {
    return { data: this.values, stride: 1, offset: this.start };
  }

  visit(visitor: (value: unknown, position: number) => unknown, start = 0, step = 1): number {
    for (let position = start; position >= 0 && position < this.length; position += step)
      if (visitor(this.at(position), position)) return position;
    return -1;
  }

  key(): string {
    return `${this.index}`;
  }
}

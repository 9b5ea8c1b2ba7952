/** Reads what a selection has of a block, with the code -1 for each element that takes no part. */
import { type Axis, distanceTo, unitAxis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import type { Arena } from '../../kernels/groups/arena.js';
import { dropMasked, dropNaN } from '../../kernels/groups/codes.js';
import type { BlockBuffers } from '../../kernels/groups/group-states.js';
import { readerOf, runReaderOf } from '../read/reader.js';
import { isGuarded, mayBeNaN, type Selection } from '../read/selection.js';
import type { Offsets, Source } from '../read/source.js';

export interface Feed extends Omit<BlockBuffers, 'positions'> {
  /** Fills the buffers with the elements that have these codes, from `position` on, of the lane that starts at `lane`. */
  read(lane: Offsets, position: number, codes: Int32Array): void;
}

/** Where the lanes of a walk lie, and how they are cut up. */
export interface Lanes {
  readonly source: Source;
  readonly axes: readonly Axis[];
  /** The most elements in a block. */
  readonly capacity: number;
}

/** Whether two selections of a source read the same. */
export function isSameSelection(source: Source, a: Selection, b: Selection): boolean {
  const isSame = (one: Expression | undefined, other: Expression | undefined): boolean =>
    one === other ||
    (one?.kind === 'leaf' &&
      other?.kind === 'leaf' &&
      source.operandOf(one) === source.operandOf(other));
  return (
    a.values.length === b.values.length &&
    a.values.every((value, i) => isSame(value, b.values[i])) &&
    isSame(a.mask, b.mask) &&
    a.skipNaN === b.skipNaN
  );
}

/** Values that are not `needed` are read only for their NaN. */
export function feedOf(
  { source, axes, capacity }: Lanes,
  selection: Selection,
  needed: boolean,
  arena: Arena,
): Feed {
  const { values, mask, skipNaN } = selection;
  // The mask goes into the codes, so the reader needs it only to keep away from what it hides.
  const reader = readerOf(source, {
    ...selection,
    mask: values.some(isGuarded) ? mask : undefined,
  });
  const readMask = mask && runReaderOf(source, mask);
  const { size, strides } = axes.at(-1) ?? unitAxis(source.leaves.length + 1);
  const reads = needed || skipNaN;
  const codes = arena.integers(capacity);
  const buffers = values.map(() => arena.floats(capacity));
  const [first, ...others] = buffers;
  const truths = arena.floats(mask ? capacity : 0);
  const checked = buffers.filter((_, i) => skipNaN && mayBeNaN(values[i]));
  if (!reads) first.fill(0);
  return {
    codes,
    values: first,
    other: others[0],
    read(lane, position, given) {
      const n = given.length;
      for (let done = 0, count = 0; done < n && (reads || readMask); done += count) {
        count = Math.min(size - ((position + done) % size), n - done);
        const start = lane.map((offset, i) => offset + distanceTo(axes, i, position + done));
        if (reads) reader.read(count, strides, start, first, done, { others });
        readMask?.(count, strides, start, truths, done);
      }
      codes.set(given);
      if (mask) dropMasked(arena, n, codes, truths);
      for (const buffer of checked) dropNaN(arena, n, codes, buffer);
    },
  };
}

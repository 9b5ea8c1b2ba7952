/** Reads what a selection has of a block, with the code -1 for each element that takes no part. */
import { type Axis, distanceTo, unitAxis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import type { CodedBlock } from '../../kernels/groups/group-states.js';
import { readerOf, runReaderOf } from '../read/reader.js';
import { isGuarded, mayBeNaN, type Selection } from '../read/selection.js';
import type { Offsets, Source } from '../read/source.js';

/** Gives the elements with these codes, from `position` on, of the lane that starts at `lane`. */
export type Feed = (
  lane: Offsets,
  position: number,
  codes: Int32Array,
) => Omit<CodedBlock, 'positions'>;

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

// Neither loop branches on the data: -1 has all its bits set.
function dropNaN(n: number, codes: Int32Array, values: Float64Array, kept: Int32Array): void {
  for (let i = 0; i < n; i++) kept[i] = codes[i] | -+Number.isNaN(values[i]);
}

function dropMasked(n: number, codes: Int32Array, truths: Float64Array, kept: Int32Array): void {
  for (let i = 0; i < n; i++) kept[i] = codes[i] | (+(Math.abs(truths[i]) > 0) - 1);
}

/** For lanes along `axes`, in blocks of up to `capacity`. Values that are not `needed` are read only for their NaN. */
export function feedOf(
  source: Source,
  selection: Selection,
  axes: readonly Axis[],
  capacity: number,
  needed: boolean,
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
  const { data, operand = 0 } = reader.stored ?? {};
  const isInPlace = values.length === 1 && axes.length === 1 && strides[operand] === 1;
  const stored = isInPlace && data instanceof Float64Array ? data : undefined;
  const [first, ...others] = values.map(() => new Float64Array(stored ? 0 : capacity));
  const truths = new Float64Array(mask ? capacity : 0);
  const kept = new Int32Array(mask || skipNaN ? capacity : 0);

  return (lane, position, given) => {
    const n = given.length;
    for (let done = 0, count = 0; done < n && (readMask || (reads && !stored)); done += count) {
      count = Math.min(size - ((position + done) % size), n - done);
      const start = lane.map((offset, i) => offset + distanceTo(axes, i, position + done));
      if (reads && !stored) reader.read(count, strides, start, first, done, { others });
      readMask?.(count, strides, start, truths, done);
    }
    const from = lane[operand] + position;
    const own = stored?.subarray(from, from + n) ?? first;
    let codes = given;
    if (mask) {
      dropMasked(n, codes, truths, kept);
      codes = kept;
    }
    for (let i = 0; skipNaN && i < values.length; i++) {
      if (!mayBeNaN(values[i])) continue;
      dropNaN(n, codes, i === 0 ? own : others[i - 1], kept);
      codes = kept;
    }
    return { n, codes, values: own, other: others[0] };
  };
}

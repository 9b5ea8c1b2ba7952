/** Folds by group on the plain kernels: a lane is read a block at a time, and each block is sorted by code. */
import { type Axis, distanceTo, forEachPoint, unitAxis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { lengthOf } from '../../core/shape.js';
import { SortedBlock } from '../../kernels/groups/sorted-block.js';
import { StateTree } from '../../kernels/groups/state-tree.js';
import { readerOf, runReaderOf } from '../read/reader.js';
import { expressionsOf, isGuarded, type Selection } from '../read/selection.js';
import { type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';
import { axesFor } from '../reduce/folds/plan.js';
import type { BoundFold, Emit } from '../reduce/folds/terms.js';
import { type Grouping, groupedDims, groupStepOf } from './grouping.js';

export interface GroupTerm extends BoundFold {
  /** Its positions count in the lane, and not within their group. */
  readonly absolute?: boolean;
}

/** With many groups a block is longer, since each group has a cost in each block. */
function capacityFor({ codes, count }: Grouping): number {
  const wanted = Math.max(16384, Math.min(64 * count, 2 ** 17), count);
  return Math.max(1, Math.min(wanted, codes.length));
}

/** Whether two selections of a source read the same. */
function isSameSelection(source: Source, a: Selection, b: Selection): boolean {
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

/** Gives the elements that have these codes, from `position` on, of the lane that starts at `lane`. */
type ReadBlock = (lane: Offsets, position: number, codes: Int32Array) => SortedBlock;

/** The terms all have one selection. */
function blockReaderOf(
  source: Source,
  axes: readonly Axis[],
  grouping: Grouping,
  terms: readonly GroupTerm[],
): ReadBlock {
  const [{ selection }] = terms;
  const { values, mask, skipNaN } = selection;
  const readsValues = skipNaN || terms.some(({ fold }) => !fold.countsOnly);
  const capacity = capacityFor(grouping);
  const block = new SortedBlock(grouping.count, capacity, values.length);
  const [first, ...others] = block.values;
  // The mask goes into the codes, so the reader needs it only to keep away from what it hides.
  const reader = readerOf(source, {
    ...selection,
    mask: values.some(isGuarded) ? mask : undefined,
  });
  const readMask = mask && runReaderOf(source, mask);
  const truths = new Float64Array(mask ? capacity : 0);
  const { size, strides } = axes.at(-1) ?? unitAxis(source.leaves.length + 1);
  return (lane, position, codes) => {
    const n = codes.length;
    for (let done = 0, count = 0; done < n; done += count) {
      count = Math.min(size - ((position + done) % size), n - done);
      const start = lane.map((offset, i) => offset + distanceTo(axes, i, position + done));
      if (readsValues) reader.read(count, strides, start, first, done, { others });
      readMask?.(count, strides, start, truths, done);
    }
    block.sort(codes, mask && truths, skipNaN === true);
    return block;
  };
}

/** Hands `emit` the states of all the groups of one lane after another, with their places in a result of `groupedShape`. */
export function foldGroupsPlain(
  call: Call,
  grouping: Grouping,
  terms: readonly GroupTerm[],
  emit: Emit,
): void {
  const { codes, count } = grouping;
  if (count * lengthOf(call.keptShape) === 0) return;
  const expressions = terms.flatMap(({ selection }) => expressionsOf(selection));
  const source = sourceOf(call.caller, call.x.shape, expressions);
  const geometry = { ...call, dims: groupedDims(call)[0] };
  const { kept, reduced, offsets, index } = axesFor(geometry, source, 'none');
  const [capacity, step] = [capacityFor(grouping), groupStepOf(call)];
  // Terms that read the same share the reader of the first of them.
  const alike = terms.map(({ selection }) =>
    terms.filter((other) => isSameSelection(source, selection, other.selection)),
  );
  const readers = alike.map((own, i) =>
    own[0] === terms[i] ? blockReaderOf(source, reduced, grouping, own) : undefined,
  );
  const trees = terms.map(({ fold }) => new StateTree(fold, count));
  const countsRanks = terms.some(({ fold, absolute }) => fold.positioned && !absolute);
  // For each position of a block, how many of its group come before it. The first entry of `seen` is for no group.
  const ranks = new Int32Array(countsRanks ? capacity : 0);
  const seen = new Int32Array(countsRanks ? count + 1 : 0);

  function foldLane(lane: Offsets): void {
    seen.fill(0);
    for (let position = 0; position < codes.length; position += capacity) {
      const own = codes.subarray(position, position + capacity);
      for (let i = 0; countsRanks && i < own.length; i++) ranks[i] = seen[own[i] + 1]++;
      const blocks = readers.map((read) => read?.(lane, position, own));
      for (const [i, { fold, absolute }] of terms.entries()) {
        const block = blocks[terms.indexOf(alike[i][0])] as SortedBlock;
        trees[i].add((state) =>
          block.fold(fold, state, (k) => (absolute ? position + k : ranks[k])),
        );
      }
    }
    const within = lane[index] % step;
    const states = trees.flatMap((tree) => tree.total());
    emit(states, count, (lane[index] - within) * count + within, step);
  }
  whileReading(source, () => forEachPoint(kept, offsets, foldLane));
}

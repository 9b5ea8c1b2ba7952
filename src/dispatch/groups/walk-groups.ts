/** Drives folds by groups: each lane is read once and in order, a block at a time, into the states of its groups. */
import { forEachPoint } from '../../core/axes.js';
import { lengthOf } from '../../core/shape.js';
import { GroupStates, SortSpace } from '../../kernels/groups/group-states.js';
import { expressionsOf } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { BoundFold } from '../reduce/backend.js';
import type { Call } from '../reduce/definition.js';
import { axesFor } from '../reduce/plan.js';
import type { Emit } from '../reduce/walk-blocks.js';
import { feedOf, isSameSelection } from './feed.js';
import { type Grouping, groupedDims, groupStepOf } from './grouping.js';

export interface GroupTerm extends BoundFold {
  /** Its positions count in the lane, and not within their group. */
  readonly absolute?: boolean;
}

/** A block, its codes and its sorted copy stay in the second-level cache. */
const CACHED_BLOCK = 16384;
/** With many groups a block is longer, since each group has a cost in each block. */
const PER_GROUP = 16;
const LONG_BLOCK = 2 ** 20;

function capacityFor({ codes, count }: Grouping): number {
  const wanted = Math.max(CACHED_BLOCK, Math.min(PER_GROUP * count, LONG_BLOCK), count);
  return Math.max(1, Math.min(wanted, codes.length));
}

/** Writes the number of each element within its group, counting on from `seen`, whose first entry is for no group. */
function countWithinGroups(codes: Int32Array, seen: Int32Array, positions: Float64Array): void {
  for (let i = 0; i < codes.length; i++) positions[i] = seen[codes[i] + 1]++;
}

function countFrom(first: number, positions: Float64Array): void {
  for (let i = 0; i < positions.length; i++) positions[i] = first + i;
}

/** Hands `emit` the states of all the groups of one lane after another, with their places in a result of `groupedShape`. */
export function walkGroups(
  call: Call,
  grouping: Grouping,
  terms: readonly GroupTerm[],
  emit: Emit,
): void {
  const { codes, count } = grouping;
  if (count * lengthOf(call.keptShape) === 0) return;
  const selections = terms.map(({ selection }) => selection);
  const source = sourceOf(call.caller, call.x.shape, selections.flatMap(expressionsOf));
  const geometry = { ...call, dims: groupedDims(call)[0] };
  const { kept, reduced, offsets, index } = axesFor(geometry, source, 'none');
  const capacity = capacityFor(grouping);
  const space = new SortSpace(count, capacity);
  const states = terms.map(({ fold }) => new GroupStates(fold, count, space));
  // Terms that read the same share the feed of the first of them.
  const leaders = selections.map((own) =>
    selections.findIndex((other) => isSameSelection(source, own, other)),
  );
  const feeds = [...new Set(leaders)].map((leader) => {
    const fed = [...terms.keys()].filter((term) => leaders[term] === leader);
    const needed = fed.some((term) => !terms[term].fold.countsOnly);
    return { fed, feed: feedOf(source, selections[leader], reduced, capacity, needed) };
  });
  const [relative, absolute] = [false, true].map((kind) =>
    terms.some((term) => term.fold.positioned && !!term.absolute === kind)
      ? new Float64Array(capacity)
      : undefined,
  );
  const seen = new Int32Array(relative ? count + 1 : 0);
  const step = groupStepOf(call);

  whileReading(source, () =>
    forEachPoint(kept, offsets, (lane) => {
      seen.fill(0);
      // A lane with no positions is one empty block.
      for (let position = 0; position < (codes.length || 1); position += capacity) {
        const own = codes.subarray(position, position + capacity);
        if (relative) countWithinGroups(own, seen, relative);
        if (absolute) countFrom(position, absolute);
        for (const { fed, feed } of feeds) {
          const { n, codes, values, other } = feed(lane, position, own);
          for (const term of fed) {
            const positions = terms[term].absolute ? absolute : relative;
            states[term].add({ n, codes, values, other, positions });
          }
        }
      }
      const within = lane[index] % step;
      const joint = states.length === 1 ? states[0].take() : states.flatMap((own) => own.take());
      emit(joint, count, (lane[index] - within) * count + within, step);
    }),
  );
}

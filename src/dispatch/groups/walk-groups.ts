/** Drives folds by groups: each lane is read once and in order, a block at a time, into the states of its groups. */
import { forEachPoint } from '../../core/axes.js';
import { lengthOf } from '../../core/shape.js';
import type { State } from '../../kernels/folds/fold.js';
import { type Arena, withArena } from '../../kernels/groups/arena.js';
import { GroupStates } from '../../kernels/groups/group-states.js';
import { expressionsOf } from '../read/selection.js';
import { type Offsets, sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';
import { axesFor } from '../reduce/folds/plan.js';
import type { BoundFold, Emit } from '../reduce/folds/terms.js';
import { type Feed, feedOf, isSameSelection, type Lanes } from './feed.js';
import { type Grouping, groupedDims, groupStepOf } from './grouping.js';

export interface GroupTerm extends BoundFold {
  /** Its positions count in the lane, and not within their group. */
  readonly absolute?: boolean;
}

/** A block, its codes and its sorted copy stay in the second-level cache. */
const CACHED_BLOCK = 16384;
/** With many groups a block is longer, since each group has a cost in each block that is sorted. */
const PER_GROUP = { scattered: 8, sorted: 64 };
const LONG_BLOCK = 2 ** 17;

function capacityFor({ codes, count }: Grouping, terms: readonly GroupTerm[]): number {
  const each = terms.every(({ fold }) => fold.scatter) ? PER_GROUP.scattered : PER_GROUP.sorted;
  const wanted = Math.max(CACHED_BLOCK, Math.min(each * count, LONG_BLOCK), count);
  return Math.max(1, Math.min(wanted, codes.length));
}

/** Writes the number of each element within its group, counting on from `seen`, whose first entry is for no group. */
function countWithinGroups(codes: Int32Array, seen: Int32Array, positions: Float64Array): void {
  for (let i = 0; i < codes.length; i++) positions[i] = seen[codes[i] + 1]++;
}

function countFrom(first: number, positions: Float64Array): void {
  for (let i = 0; i < positions.length; i++) positions[i] = first + i;
}

/** A feed for each term. Those that read the same share one. */
function feedsOf(lanes: Lanes, terms: readonly GroupTerm[], arena: Arena): Feed[] {
  const feeds: Feed[] = [];
  for (const { selection } of terms) {
    const alike = terms.filter((other) =>
      isSameSelection(lanes.source, selection, other.selection),
    );
    const needed = alike.some(({ fold }) => !fold.countsOnly);
    feeds.push(feeds[terms.indexOf(alike[0])] ?? feedOf(lanes, selection, needed, arena));
  }
  return feeds;
}

/** Makes the function that gives the states of all the groups of the lane that starts at some offsets. */
function laneFolder(
  lanes: Lanes,
  { codes, count }: Grouping,
  terms: readonly GroupTerm[],
  arena: Arena,
): (lane: Offsets) => State {
  const { capacity } = lanes;
  const feeds = feedsOf(lanes, terms, arena);
  const distinctFeeds = new Set(feeds);
  const bufferIf = (isWanted: boolean) => (isWanted ? arena.floats(capacity) : undefined);
  const relative = bufferIf(terms.some((term) => term.fold.positioned && !term.absolute));
  const absolute = bufferIf(terms.some((term) => term.fold.positioned && term.absolute));
  const seen = new Int32Array(relative ? count + 1 : 0);
  const space = {
    arena,
    ends: arena.integers(count + 1),
    values: arena.floats(capacity),
    other: bufferIf(feeds.some(({ other }) => other)),
  };
  const states = terms.map((term, i) => {
    const positions = term.fold.positioned ? (term.absolute ? absolute : relative) : undefined;
    return new GroupStates(term.fold, { ...feeds[i], positions }, space);
  });
  return (lane) => {
    seen.fill(0);
    for (let position = 0; position < codes.length; position += capacity) {
      const own = codes.subarray(position, position + capacity);
      if (relative) countWithinGroups(own, seen, relative);
      if (absolute) countFrom(position, absolute);
      for (const feed of distinctFeeds) feed.read(lane, position, own);
      for (const state of states) state.add(own.length);
    }
    return states.length === 1 ? states[0].take() : states.flatMap((state) => state.take());
  };
}

/** Hands `emit` the states of all the groups of one lane after another, with their places in a result of `groupedShape`. */
export function walkGroups(
  call: Call,
  grouping: Grouping,
  terms: readonly GroupTerm[],
  emit: Emit,
): void {
  const { caller, x, keptShape } = call;
  const { count } = grouping;
  if (count * lengthOf(keptShape) === 0) return;
  const source = sourceOf(
    caller,
    x.shape,
    terms.flatMap(({ selection }) => expressionsOf(selection)),
  );
  const geometry = { ...call, dims: groupedDims(call)[0] };
  const { kept, reduced, offsets, index } = axesFor(geometry, source, 'none');
  const lanes = { source, axes: reduced, capacity: capacityFor(grouping, terms) };
  const step = groupStepOf(call);
  withArena(x.length, (arena) => {
    const foldLane = laneFolder(lanes, grouping, terms, arena);
    whileReading(source, () =>
      forEachPoint(kept, offsets, (lane) => {
        const within = lane[index] % step;
        emit(foldLane(lane), count, (lane[index] - within) * count + within, step);
      }),
    );
  });
}

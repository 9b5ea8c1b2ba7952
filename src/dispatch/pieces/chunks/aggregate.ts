/** One reduction of a source that comes in chunks. */
import type { NDArray } from '../../../core/ndarray.js';
import { expressionOf, type Input } from '../../read/input.js';
import type { Call } from '../../reduce/definition.js';
import { run } from '../../reduce/run.js';
import { copyOfLeaf, withLeaves } from '../leaves.js';
import { type Columns, merges } from '../merger.js';
import {
  assemble,
  callOn,
  type LaneStates,
  lanesThrough,
  partOf,
  type Region,
  statesOn,
} from '../region.js';
import { filledWith, isUnread } from './unread.js';

export interface Aggregate {
  /** The checked call on the whole source. */
  readonly call: Call;
  /** Whether it has states. If not, it can only `reduce`. */
  readonly merges: boolean;
  /** The states of a region, whose stored elements are `chunk`. */
  start(region: Region, chunk: Input): Columns;
  lanesThrough(region: Region): LaneStates;
  /** The results of a region that holds whole lanes. */
  reduce(region: Region, chunk: Input): NDArray;
  /** The whole result, from those of regions that cover it. */
  assemble(parts: [Region, NDArray][]): NDArray;
}

/**
 * The call on one chunk. How a block is summed depends on where its arrays lie, so the chunk's part of
 * each other array is copied: the bits are then the same in any process that has the same values.
 */
export function callOnChunk(call: Call, region: Region, chunk: Input): Call {
  const copy = (x: Input): Input =>
    withLeaves(x, (leaf) => (isUnread(leaf) ? leaf : copyOfLeaf(call.caller, leaf)));
  const isAsStored = expressionOf(call.x).kind === 'leaf';
  const x = isAsStored ? chunk : filledWith(copy(partOf(call.x, call.x.shape, region)), chunk);
  const own = callOn(call, region, x);
  return {
    ...own,
    others: own.others.map(copy),
    mask: own.mask && copy(own.mask),
    weights: own.weights && copy(own.weights),
  };
}

/** A kernel that is registered on a built-in reduction or a formula gives no states. */
export function hasStates({ definition, dtype }: Call): boolean {
  return merges(definition) && (definition.states !== undefined || !definition.pick(dtype).custom);
}

export function aggregateOf(call: Call): Aggregate {
  return {
    call,
    merges: hasStates(call),
    start: (region, chunk) => statesOn(call, region, callOnChunk(call, region, chunk)),
    lanesThrough: (region) => lanesThrough(call, region),
    reduce: (region, chunk) => run(callOnChunk(call, region, chunk)),
    assemble: (parts) => assemble(call, parts),
  };
}

import { showShape, wrongKind, wrongValue } from '../../../core/errors.js';
import type { Leaf } from '../../../core/lazy/expression.js';
import { allocate } from '../../../core/memory.js';
import { type NDArray, wrap } from '../../../core/ndarray.js';
import { settings } from '../../../core/settings.js';
import { sameShape } from '../../../core/shape.js';
import { callsOf, sharedInputs } from '../../groups/calls.js';
import type { Input } from '../../read/input.js';
import type { Call } from '../../reduce/definition.js';
import { leavesOf } from '../leaves.js';
import { MergeTree } from '../merge-tree.js';
import type { Columns } from '../merger.js';
import { type Region, regionOf } from '../region.js';
import { type Aggregate, aggregateOf } from './aggregate.js';
import { groupedAggregateOf } from './grouped.js';
import type { Request } from './request.js';
import { isUnread } from './unread.js';

/** The results of the lanes through a region, one array for each reduction. */
export type Tile = [region: Region, results: NDArray[]];

/** A tree for the states of the lanes through a region, and the function that gives their results. */
export interface TileStates {
  readonly tree: MergeTree<Columns[]>;
  finish(): NDArray[];
}

/** All the reductions of a request side by side, so that each chunk is read once for them all. */
export class Summary {
  readonly request: Request;
  readonly aggregates: readonly Aggregate[];
  /** The call of the first. They all have its input and its dimensions. */
  readonly call: Call;
  /** Whether they all have states. If not, whole lanes have to be held. */
  readonly merges: boolean;

  /** `x` stands in for the source, decoded and transformed. */
  constructor(request: Request, x: Input) {
    const { caller, definitions, args, options, groups } = request;
    const given = [x, ...args];
    const inputs = sharedInputs(caller, definitions, given);
    if (!sameShape(inputs[0].shape, x.shape)) {
      const takes = `such that they broadcast to the source's shape, ${showShape(x.shape)}`;
      throw wrongValue(caller, 'the other inputs', takes, inputs[0].shape);
    }
    this.request = request;
    this.aggregates = callsOf(caller, definitions, inputs, given, options).map((call) =>
      groups ? groupedAggregateOf(call, request, groups) : aggregateOf(call),
    );
    this.call = this.aggregates[0].call;
    if (!this.aggregates.every(({ call }) => sameShape(call.kept, this.call.kept))) {
      const takes = 'given, since the reductions differ in their default';
      throw wrongKind(caller, 'dim', takes, undefined);
    }
    this.merges = this.aggregates.every(({ merges }) => merges);
  }

  start(region: Region, chunk: Input): Columns[] {
    return this.#each((aggregate) => aggregate.start(region, chunk));
  }

  /** The results of a region that holds whole lanes. */
  reduce(region: Region, chunk: Input): NDArray[] {
    return this.#each((aggregate) => aggregate.reduce(region, chunk));
  }

  lanesThrough(region: Region): TileStates {
    const lanes = this.aggregates.map((aggregate) => aggregate.lanesThrough(region));
    const tree = new MergeTree<Columns[]>((earlier, later) =>
      lanes.map(({ merge }, i) => merge(earlier[i], later[i])),
    );
    return { tree, finish: () => tree.total().map((columns, i) => lanes[i].finish(columns)) };
  }

  /** The result of each reduction, from tiles that cover the source. */
  assemble(tiles: readonly Tile[]): NDArray[] {
    return this.aggregates.map((aggregate, i) =>
      aggregate.assemble(tiles.map(([region, own]) => [region, own[i]])),
    );
  }

  /** The same for a source with no elements. */
  ofNothing(): NDArray[] {
    const { x } = this.call;
    const all = regionOf(x.shape);
    const { dtype } = leavesOf(x).find(isUnread) as Leaf;
    const nothing = wrap(dtype, allocate(this.request.caller, dtype, 0), x.shape, 'row-major');
    return this.assemble([[all, this.reduce(all, nothing)]]);
  }

  #each<T>(compute: (aggregate: Aggregate) => T): T[] {
    const { simd } = settings;
    settings.simd = this.request.simd;
    try {
      return this.aggregates.map(compute);
    } finally {
      settings.simd = simd;
    }
  }
}

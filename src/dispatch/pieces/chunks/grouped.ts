/** One reduction, by groups, of a source that comes in chunks. */
import { cast } from '../../../core/cast.js';
import { isArrayInput } from '../../../core/input.js';
import type { NDArray } from '../../../core/ndarray.js';
import { lengthOf } from '../../../core/shape.js';
import { callsOf } from '../../groups/calls.js';
import { checkCovers, groupedArguments, groupedDims, groupedShape } from '../../groups/grouping.js';
import { runGroups } from '../../groups/run.js';
import { groupStates } from '../../groups/states.js';
import { type Input, toInput } from '../../read/input.js';
import type { Engine } from '../../reduce/define.js';
import type { Call } from '../../reduce/definition.js';
import { type Columns, mergerOf } from '../merger.js';
import {
  assemble,
  callThrough,
  finishStates,
  type LaneStates,
  partOf,
  type Region,
  renumbering,
} from '../region.js';
import { type Aggregate, callOnChunk, hasStates } from './aggregate.js';
import { GroupIndex } from './group-index.js';
import type { ChunkGroups, Request } from './request.js';
import { copyGroups, type GroupLanes, mergeSparse, presentIn } from './sparse-states.js';

function groupLanesOf(call: Call): GroupLanes {
  const [, place] = groupedDims(call);
  return [lengthOf(call.keptShape.slice(0, place)), lengthOf(call.keptShape.slice(place))];
}

/** In its states, a position counts within its whole group, wherever the chunk lies. */
export class GroupedAggregate implements Aggregate {
  readonly call: Call;
  readonly merges: boolean;
  readonly #engine: Engine;
  readonly #request: Request;
  readonly #groups: ChunkGroups;

  constructor(engine: Engine, call: Call, request: Request, groups: ChunkGroups) {
    checkCovers(request.caller, groups.shape, call.x, groupedDims(call)[0]);
    this.call = call;
    this.merges = hasStates(engine, call);
    this.#engine = engine;
    this.#request = request;
    this.#groups = groups;
  }

  start(region: Region, chunk: Input): Columns {
    const { index } = this.#groups;
    const { codes } = index.grouping;
    const own = callOnChunk(this.call, region, chunk);
    const positionOf = renumbering(this.call.x.shape, region, own.dims);
    const local = index.localize(
      own.dims.length === 1
        ? codes.subarray(region.origin[own.dims[0]]).subarray(0, own.laneLength)
        : new Int32Array(own.laneLength).map((_, i) => codes[positionOf(i)]),
    );
    const merger = mergerOf(this.#engine, own);
    const columns = groupStates(this.#engine, own, local);
    const within = new GroupIndex(local);
    const [, run] = groupLanesOf(own);
    merger.move(columns, (rank, lane) =>
      index.rankOf(positionOf(within.positionOf(Math.floor(lane / run) % local.count, rank))),
    );
    return [...columns, local.present];
  }

  lanesThrough(region: Region): LaneStates {
    const own = callThrough(this.call, region);
    const lanes = groupLanesOf(own);
    const callFor = (count: number): Call => ({
      ...own,
      args: groupedArguments(own, count),
      shape: groupedShape(own, count),
    });
    return {
      merge: (earlier, later) =>
        mergeSparse(lanes, earlier, later, (into, from, count) => {
          const call = callFor(count);
          mergerOf(this.#engine, call).merge(into, from, call.args);
        }),
      finish: (states) => {
        const call = callFor(this.#groups.index.grouping.count);
        const columns = this.#withEveryGroup(region, lanes, states).slice(0, -1);
        const results = finishStates(call, mergerOf(this.#engine, call), columns);
        if (this.#groups.absolute && call.definition.output === 'index')
          this.#makeAbsolute(results, lanes);
        return results;
      },
    };
  }

  /** A group that no chunk has met gets the states of an empty lane. */
  #withEveryGroup({ origin, shape }: Region, lanes: GroupLanes, states: Columns): Columns {
    const { count } = this.#groups.index.grouping;
    if (presentIn(states).length === count) return states;
    const [first] = this.call.dims;
    const own = callThrough(this.call, { origin, shape: shape.with(first, 0) });
    const nobody = { codes: new Int32Array(0), count };
    const empty = groupStates(this.#engine, own, nobody);
    const all = [...empty, new Float64Array(count).map((_, group) => group)];
    copyGroups(lanes, states, all);
    return all;
  }

  #makeAbsolute({ dtype, data }: NDArray, [, run]: GroupLanes): void {
    const { index } = this.#groups;
    for (let lane = 0; lane < data.length; lane++) {
      const [group, rank] = [Math.floor(lane / run) % index.grouping.count, Number(data[lane])];
      if (rank >= 0)
        (data as unknown[])[lane] = cast(this.call.caller, index.positionOf(group, rank), dtype);
    }
  }

  reduce(region: Region, chunk: Input): NDArray {
    const { caller, args, options } = this.#request;
    const { kept, keptShape, definition } = this.call;
    const { x, others, mask, weights, accessor } = callOnChunk(this.call, region, chunk);
    const [origin, shape] = [region.origin, region.shape].map((all) => kept.map((dim) => all[dim]));
    const ownArgs = args
      .slice(others.length, others.length + (definition.args?.length ?? 0))
      .map((value) =>
        isArrayInput(value) && !definition.several
          ? partOf(toInput(caller, 'each argument', value), keptShape, { origin, shape })
          : value,
      );
    const inputs = [x, ...others];
    const ownOptions = { ...options, where: mask, weights, accessor };
    const calls = callsOf(caller, [this.#engine], inputs, [...inputs, ...ownArgs], ownOptions);
    return runGroups(calls, this.#groups.index.grouping, this.#groups.absolute)[0];
  }

  /** The groups are like a dimension that is kept, and that every region covers. */
  assemble(parts: [Region, NDArray][]): NDArray {
    const { call } = this;
    const { count } = this.#groups.index.grouping;
    const [[first, ...dims]] = groupedDims(call);
    const leading = call.shape.slice(0, call.shape.length - call.keptShape.length);
    return assemble(
      { ...call, dims, shape: [...leading, ...groupedShape(call, count)] },
      parts.map(([{ origin, shape }, part]) => [
        { origin: origin.with(first, 0), shape: shape.with(first, count) },
        part,
      ]),
    );
  }
}

/** One reduction, by groups, of a source that comes in chunks. */
import { isArrayInput } from '../../../core/input.js';
import type { NDArray } from '../../../core/ndarray.js';
import { lengthOf } from '../../../core/shape.js';
import { type BoundCall, callsOf } from '../../groups/calls.js';
import {
  checkCovers,
  Grouping,
  groupedArguments,
  groupedDims,
  groupedShape,
  groupStepOf,
  makeAbsolute,
} from '../../groups/grouping.js';
import { groupStates, runGroups } from '../../groups/run.js';
import { type Input, toInput } from '../../read/input.js';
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
import type { ChunkGroups, Request } from './request.js';
import { copyGroups, type GroupLanes, mergeSparse, presentIn } from './sparse-states.js';

/** In its states, a position counts within its whole group, wherever the chunk lies. */
export function groupedAggregateOf(
  call: BoundCall,
  request: Request,
  groups: ChunkGroups,
): Aggregate {
  const { definition, kept, keptShape } = call;
  const { grouping, absolute } = groups;
  const { codes, count } = grouping;
  const [dims, place] = groupedDims(call);
  checkCovers(request.caller, groups.shape, call.x, dims);

  function start(region: Region, chunk: Input): Columns {
    const own = callOnChunk(call, region, chunk);
    const positionOf = renumbering(call.x.shape, region, dims);
    const [local, present] = grouping.localize(
      dims.length === 1
        ? codes.subarray(region.origin[place]).subarray(0, own.laneLength)
        : new Int32Array(own.laneLength).map((_, i) => codes[positionOf(i)]),
    );
    const columns = groupStates(own, local);
    const step = groupStepOf(own);
    mergerOf(definition, own).move(columns, (rank, lane) =>
      grouping.rankOf(positionOf(local.positionOf(Math.floor(lane / step) % local.count, rank))),
    );
    return [...columns, present];
  }

  /** A group that no chunk has met gets the states of an empty lane. */
  function withEveryGroup({ origin, shape }: Region, lanes: GroupLanes, states: Columns): Columns {
    if (presentIn(states).length === count) return states;
    const own = callThrough(call, { origin, shape: shape.with(place, 0) });
    const empty = groupStates(own, new Grouping({ codes: new Int32Array(0), count }, false));
    const all = [...empty, new Float64Array(count).map((_, group) => group)];
    copyGroups(lanes, states, all);
    return all;
  }

  function lanesThrough(region: Region): LaneStates {
    const own = callThrough(call, region);
    const lanes: GroupLanes = [lengthOf(own.keptShape.slice(0, place)), groupStepOf(own)];
    return {
      merge: (earlier, later) =>
        mergeSparse(lanes, earlier, later, (into, from, common) => {
          const args = groupedArguments(own, common);
          mergerOf(definition, { ...own, args }).merge(into, from, args);
        }),
      finish(states) {
        const all = { ...own, args: groupedArguments(own, count), shape: groupedShape(own, count) };
        const columns = withEveryGroup(region, lanes, states).slice(0, -1);
        const results = finishStates(all, mergerOf(definition, all), columns);
        if (absolute) makeAbsolute(all, grouping, results);
        return results;
      },
    };
  }

  function reduce(region: Region, chunk: Input): NDArray {
    const { caller, args, options } = request;
    const { x, others, mask, weights, accessor } = callOnChunk(call, region, chunk);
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
    const calls = callsOf(caller, [definition], inputs, [...inputs, ...ownArgs], ownOptions);
    return runGroups(calls, x, grouping, absolute)[0];
  }

  /** The groups are like a dimension that is kept, and that every region covers. */
  const assembleGroups: Aggregate['assemble'] = (parts) =>
    assemble(
      { ...call, dims: dims.slice(1), shape: groupedShape(call, count) },
      parts.map(([{ origin, shape }, part]) => [
        { origin: origin.with(place, 0), shape: shape.with(place, count) },
        part,
      ]),
    );

  return { call, merges: hasStates(call), start, lanesThrough, reduce, assemble: assembleGroups };
}

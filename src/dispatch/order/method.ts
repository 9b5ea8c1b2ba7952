/** Drives a reduction to which the order of a lane is nothing, by the fastest way that the call allows. */
import type { View } from '../../core/copy.js';
import { writerOf } from '../../core/transfer.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import {
  LONGEST_SORTED,
  type SortedLane,
  TileSorter,
  WIDEST_SLOT,
} from '../../kernels/order/tile.js';
import type { Call, Routine } from '../reduce/definition.js';
import { routineOf, slotsOf, storerOf } from '../reduce/routines.js';
import {
  everyTile,
  type TileStager,
  type Tiling,
  tileStagerOf,
  tilingOf,
  walkPackedLanes,
} from './tiles.js';

/** A reduction of numbers that float64 holds, whose result follows from their sorted order. */
export interface OrderFree extends Reducer {
  /** What `reduce` would give for a lane that has been sorted. */
  ofSorted(lane: SortedLane, args: readonly unknown[]): unknown;
  /** Where the results of every lane are quantiles: their sorted positions among `n` values. */
  readonly positionsOf?: ((n: number) => readonly number[]) | undefined;
}

/** Fewer lanes than this leave most of a vector empty. */
const FEWEST_SORTED = 6;

/** The stager of a call whose lanes are short enough, and many enough, to be sorted side by side. */
function sortingStagerOf(tiling: Tiling): TileStager | undefined {
  const { reduced, run, lanes } = tiling.plan;
  const suits = reduced.length === 0 && run.size <= LONGEST_SORTED && lanes.size >= FEWEST_SORTED;
  const stager = suits ? tileStagerOf(tiling) : undefined;
  return stager && stager.capacity >= WIDEST_SLOT * run.size ? stager : undefined;
}

function argumentsOf(call: Call): (index: number) => readonly unknown[] {
  const args: unknown[] = [];
  return (index) => {
    for (let i = 0; i < call.args.length; i++) args[i] = call.args[i](index);
    return args;
  };
}

function fillBySorting(method: OrderFree, call: Call, result: View, tiling: Tiling): boolean {
  const stager = sortingStagerOf(tiling);
  if (!stager) return false;
  const { index, lanes: axis } = tiling.plan;
  const n = call.laneLength;
  const indexStep = axis.strides[index];
  const sorter = new TileSorter(stager.workspace, stager.kernels, stager.single, n, tiling.skips);
  const fitting = WIDEST_SLOT * Math.floor(stager.capacity / n / WIDEST_SLOT);
  const write = writerOf(call.caller, result.dtype, result.data);
  const picker = method.positionsOf && sorter.picker(method.positionsOf);
  if (picker) {
    const { count, laneStep, step } = slotsOf(call);
    return everyTile(tiling, Math.min(fitting, picker.width), (start, lanes) => {
      const placement = stager.stage(start, lanes, n);
      if (!placement) return false;
      picker.pick(placement, lanes);
      for (let i = 0, to = start[index] * laneStep; i < count; i++, to += step)
        write(lanes, picker.rows, i * picker.width, to, indexStep * laneStep);
      return true;
    });
  }
  const storeSeveral = call.definition.several && storerOf(call, result);
  const results = new Float64Array(Math.min(fitting, axis.size, 1024));
  const argsAt = argumentsOf(call);
  const visitSorted = sorter.visitor();
  return everyTile(tiling, results.length, (start, lanes) => {
    const placement = stager.stage(start, lanes, n);
    if (!placement) return false;
    const first = start[index];
    visitSorted(placement, lanes, (lane, number) => {
      const at = first + number * indexStep;
      const value = method.ofSorted(lane, argsAt(at));
      if (storeSeveral) storeSeveral(at, value);
      else results[number] = value as number;
    });
    if (!storeSeveral) write(lanes, results, 0, first, indexStep);
    return true;
  });
}

function fillByPacking(method: OrderFree, call: Call, result: View, tiling: Tiling): boolean {
  const store = storerOf(call, result);
  const argsAt = argumentsOf(call);
  return walkPackedLanes(call, tiling, (lane) =>
    store(lane.index, method.reduce(lane, argsAt(lane.index))),
  );
}

/** Short lanes are sorted many at a time, and longer ones read in tiles. It stays a reducer too. */
export function byTiles(method: OrderFree): Reducer & Routine {
  const byLanes = routineOf(method);
  return {
    reduce: method.reduce,
    simd: method.simd === true,
    fill(call, result) {
      const tiling = tilingOf(call);
      const isFilled =
        tiling &&
        (fillBySorting(method, call, result, tiling) ||
          fillByPacking(method, call, result, tiling));
      if (!isFilled) byLanes.fill(call, result);
    },
    route(call) {
      const tiling = tilingOf(call);
      const route = byLanes.route(call);
      return tiling && sortingStagerOf(tiling)
        ? { ...route, backend: 'simd', engine: 'wasm' }
        : route;
    },
  };
}

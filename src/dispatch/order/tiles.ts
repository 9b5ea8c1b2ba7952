/** Reads the lanes of a call a tile at a time, in memory order, for methods to which their order is nothing. */
import { forEachPoint, gapOf } from '../../core/axes.js';
import { apply } from '../../core/lazy/expression.js';
import { isnan } from '../../kernels/elements/selection.js';
import type { Lane } from '../../kernels/lanes/lane.js';
import { PackedLane } from '../../kernels/order/packed-lane.js';
import { type Placement, type TileExports, tileKernelsOf } from '../../kernels/order/tile.js';
import type { Workspace } from '../../kernels/simd/loader.js';
import { ROOM, ROOM_BYTES, roomyWorkspace } from '../../kernels/simd/room.js';
import { both, expressionsOf, isGuarded, masked, mayBeNaN } from '../read/selection.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';
import { type StageRequest, stagerOf } from '../read/stage.js';
import { selectionOf } from '../reduce/call.js';
import type { Call } from '../reduce/definition.js';
import { axesFor, type Plan, planBlocks } from '../reduce/folds/plan.js';

export interface Tiling {
  readonly source: Source;
  readonly plan: Plan;
  readonly request: StageRequest;
  /** Whether a NaN that is staged stands for an element that takes no part. */
  readonly skips: boolean;
}

/** A call with fewer elements, and fewer lanes, does not repay the setting up. */
const LEAST_ELEMENTS = 4096;
const LEAST_LANES = 64;

/** `undefined` for a call that has to be read a lane at a time. */
export function tilingOf(call: Call): Tiling | undefined {
  const { length } = call.x;
  const repays = length >= LEAST_ELEMENTS || length / call.laneLength >= LEAST_LANES;
  if (!repays || call.kept.length === 0) return undefined;
  if (call.weights || call.accessor) return undefined;
  const selection = selectionOf(call);
  const { values, mask, skipNaN } = selection;
  const [value] = values;
  if (mask && isGuarded(value)) return undefined;
  const source = sourceOf(call.caller, call.x.shape, expressionsOf(selection));
  const plan = planBlocks(axesFor(call, source, 'any'), 'vectors');
  const isAmbiguous = mask && !skipNaN && mayBeNaN(value);
  const request = {
    wanted: [{ expression: masked(value, mask), formats: { float64: true, float32: true } }],
    strides: (plan.across ? plan.lanes : plan.run).strides,
    probe: isAmbiguous ? both(mask, apply(isnan, [value], 'bool')) : undefined,
  };
  return { source, plan, request, skips: Boolean(mask || skipNaN) };
}

export interface TileStager {
  readonly workspace: Workspace;
  readonly kernels: TileExports;
  readonly single: boolean;
  /** The most elements in a block. */
  readonly capacity: number;
  /** `undefined` for a block with a NaN that takes part, which could not be told from a masked element. */
  stage(start: Offsets, lanes: number, n: number): Placement | undefined;
}

export function tileStagerOf(
  { source, plan, request }: Tiling,
  workspace?: Workspace,
): TileStager | undefined {
  const stager = stagerOf(source, { ...request, workspace });
  if (!stager) return undefined;
  const [value] = stager.values;
  const single = value.format === 'float32';
  const kernels = tileKernelsOf(stager.workspace, single);
  const stage: TileStager['stage'] = (start, lanes, n) => {
    const isAmbiguous = plan.across
      ? stager.stage(start, n, plan.run.strides, lanes)
      : stager.stage(start, lanes, plan.lanes.strides, n);
    if (isAmbiguous) return undefined;
    const { address, gap, rowStep } = value;
    return plan.across ? [address, gap, rowStep] : [address, rowStep, gap];
  };
  return kernels && { ...stager, kernels, single, stage };
}

/** Visits tiles of up to `width` lanes until one gives false, and says whether none did. */
export function everyTile(
  { source, plan }: Tiling,
  width: number,
  visit: (start: Offsets, lanes: number) => boolean,
): boolean {
  const { size, strides } = plan.lanes;
  let holds = true;
  whileReading(source, () =>
    forEachPoint(plan.kept, [...plan.offsets], (corner) => {
      for (let done = 0; holds && done < size; done += width)
        holds = visit(moved(corner, strides, done), Math.min(width, size - done));
    }),
  );
  return holds;
}

/** A tile of this many elements stays in the second-level cache, and a block of that many in the first. */
const CACHED_TILE = 32768;
const CACHED_BLOCK = 4096;
/** With fewer lanes of a row than this, copying each piece of a row costs more than stepping down columns. */
const NARROWEST = 16;
const WIDE = 128;
const WIDEST = 1024;

/** How many lanes to pack at a time. 0 where reading each by itself is as fast. */
function widthOf({ dtype, laneLength }: Call, { plan, request, skips }: Tiling): number {
  const { lanes, run } = plan;
  const cached = Math.min(lanes.size, WIDEST, Math.floor(CACHED_TILE / laneLength));
  if (gapOf(lanes) < gapOf(run)) {
    const fitting = Math.floor(ROOM_BYTES / 8 / (laneLength + 8));
    const width = Math.max(cached, Math.min(lanes.size, WIDE, fitting));
    return width >= NARROWEST ? width : 0;
  }
  const isStored = request.wanted[0].expression.kind === 'leaf' && plan.reduced.length === 0;
  const isCopied = dtype === 'generic' || (dtype === 'float64' && gapOf(run) === 1);
  return isStored && isCopied && !skips ? 0 : cached;
}

/**
 * Calls `visit` with each lane, as float64 and without what takes no part. False where the lanes have
 * to be read one by one after all, though some may have been visited.
 */
export function walkPackedLanes(call: Call, tiling: Tiling, visit: (lane: Lane) => void): boolean {
  const width = widthOf(call, tiling);
  const workspace = width > 0 ? roomyWorkspace() : undefined;
  const stager = workspace && tileStagerOf(tiling, workspace);
  if (!stager) return false;
  const { plan, skips } = tiling;
  const { run, index } = plan;
  const { buffer, scratch } = stager.workspace;
  // A spare cache line keeps lanes whose length is a power of two out of each other's way.
  const pitch = call.laneLength + 8;
  const lane = new PackedLane(new Float64Array(buffer, ROOM, width * pitch));
  const ends = new Int32Array(buffer, scratch, width);
  const capacity = plan.across ? Math.min(stager.capacity, CACHED_BLOCK) : stager.capacity;
  const longest = Math.floor(capacity / width);
  return everyTile(tiling, width, (start, lanes) => {
    for (let i = 0; i < lanes; i++) ends[i] = ROOM + 8 * i * pitch;
    let isPacked = true;
    forEachPoint(plan.reduced, [...start], (corner) => {
      for (let done = 0; isPacked && done < run.size; done += longest) {
        const n = Math.min(longest, run.size - done);
        const placement = stager.stage(moved(corner, run.strides, done), lanes, n);
        if (placement) stager.kernels.pack(...placement, lanes, n, scratch, skips);
        else isPacked = false;
      }
    });
    for (let i = 0; isPacked && i < lanes; i++) {
      lane.index = start[index] + i * plan.lanes.strides[index];
      lane.start = i * pitch;
      lane.length = (ends[i] - ROOM) / 8 - lane.start;
      visit(lane);
    }
    return isPacked;
  });
}

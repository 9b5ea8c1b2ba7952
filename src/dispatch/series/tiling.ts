/** How large the tiles of a call are, and where in WebAssembly memory they go. */

import type { Expression } from '../../core/lazy/expression.js';
import { createWasmMemory, wasmMemoryOf } from '../../core/memory.js';
import { type Workspace, workspaceOf } from '../../kernels/simd/loader.js';
import { BLOCKS, OVERHANG } from '../../kernels/simd/scratch.js';
import { MOST_LANES } from '../../kernels/windows/tile.js';
import type { Offsets } from '../read/source.js';
import { type Stager, stagerOf } from '../read/stage.js';
import type { Lanes } from './call.js';

/** A tile of this many values stays in the second-level cache, with its results. */
const CACHED_VALUES = 2 ** 14;
/** Whole rows are copied in one call, and parts of rows in one each. That is worth a larger tile across them. */
const VALUES_ACROSS = 2 ** 18;
const FEWEST_LANES_ACROSS = 32;
/** The memory of the largest tile is kept, so these bound it. */
const MOST_VALUES = 2 ** 21;
const WIDEST_WINDOW = 2 ** 18;

export interface Tiling {
  /** The most lanes in a tile, the most results of each, and the most values in all. */
  readonly lanes: number;
  readonly count: number;
  readonly values: number;
}

/** `across` says that neighbouring lanes lie closer than the positions of one. `undefined` if a window is too wide. */
export function tilingOf({ call, neighbours }: Lanes, across: boolean): Tiling | undefined {
  const isScan = call.window === Infinity;
  const overlap = isScan ? 0 : call.window - 1;
  if (overlap >= WIDEST_WINDOW) return undefined;
  const valuesFor = (count: number): number => Math.min(call.laneLength, count + overlap);
  // A tile reads again the values that it shares with the one before, so it should span several windows.
  const spanning = Math.max(2 * overlap, Math.min((across ? 6 : 12) * overlap, MOST_VALUES / 4));
  const least = Math.min(call.count, Math.max(spanning, 1));
  // The lanes of a scan take turns, since each has to wait for its last step.
  const wanted = across
    ? Math.max(FEWEST_LANES_ACROSS, VALUES_ACROSS / valuesFor(least))
    : Math.max(isScan ? 8 : 1, CACHED_VALUES / valuesFor(call.count));
  const most = Math.floor(Math.min(wanted, MOST_LANES, MOST_VALUES / valuesFor(least)));
  // A vector holds two lanes.
  const lanes = neighbours.size <= most ? neighbours.size : most - (most > 1 ? most % 2 : 0);
  const count = Math.min(call.count, Math.max(least, Math.floor(CACHED_VALUES / lanes)));
  return { lanes, count, values: lanes * valuesFor(count) };
}

/** For tiles that the usual scratch cannot hold. It is kept, and replaced when a larger one is needed. */
let spare: Workspace | undefined;

function spareWorkspace(bytes: number, scratchBytes: number): Workspace | undefined {
  if (!spare || spare.scratch < bytes || spare.end - spare.scratch < scratchBytes) {
    const wasmMemory = createWasmMemory(2 * bytes, 2 * scratchBytes);
    spare = wasmMemory && workspaceOf(wasmMemory);
  }
  return spare;
}

/** A stager of `capacity` values or more, and the address of `bytes` beside them that it leaves alone. */
export function roomFor(
  { source, result }: Lanes,
  expressions: readonly Expression[],
  strides: Offsets,
  capacity: number,
  bytes: number,
): [stager: Stager, address: number] | undefined {
  const request = {
    wanted: expressions.map((expression) => ({
      expression,
      formats: { float64: true, spaced: true },
    })),
    strides,
    bytes: { none: Infinity, copy: Infinity, convert: Infinity },
  };
  const fits = (stager?: Stager): stager is Stager =>
    bytes <= BLOCKS && capacity <= (stager?.capacity ?? 0);
  // In the memory of the result, if it has one, a kernel can write where the results belong.
  const resultMemory = ArrayBuffer.isView(result.data) ? wasmMemoryOf(result.data) : undefined;
  const own =
    resultMemory && result.dtype === 'float64'
      ? stagerOf(source, { ...request, workspace: workspaceOf(resultMemory) })
      : undefined;
  if (fits(own)) return [own, own.workspace.scratch];
  const usual = stagerOf(source, request);
  if (!usual) return undefined;
  if (fits(usual)) return [usual, usual.workspace.scratch];
  // An array is copied with its gaps, at up to a cache line a value. Pages that stay untouched cost nothing.
  const staged = capacity * (8 * expressions.length + 64 * source.leaves.length);
  const workspace = spareWorkspace(bytes, 2 * BLOCKS + staged + OVERHANG);
  const stager = workspace && stagerOf(source, { ...request, workspace });
  return stager && capacity <= stager.capacity ? [stager, 0] : undefined;
}

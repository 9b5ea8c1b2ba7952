/** Calls the vector kernels of windows and scans, which take a tile: some lanes, and a stretch of their results. */
import type { Workspace } from '../simd/loader.js';

/** The twin of a slider. It may decline a tile, which the slider then does. */
export interface VectorKernel {
  readonly binary: string;
  /** What its `run` takes after the tile. */
  readonly settings: readonly (number | boolean)[];
  /** The bytes of working space that it needs, and what they start with. */
  readonly workBytes: number;
  readonly program?: Uint32Array;
  /** It declines a tile with a window that is cut short, so those should be in tiles of their own. */
  readonly wholeOnly?: boolean;
}

/** The most lanes in a tile. */
export const MOST_LANES = 1024;
/** Room for the largest state of a scan, in each lane. */
export const SCAN_BYTES = 48 * MOST_LANES;
/** The bytes that describe a tile to a kernel. Its working space follows them. */
export const HEADER_BYTES = 128;

/** An address, the bytes between the positions of a lane, and the bytes between lanes. */
export type Placement = readonly [address: number, step: number, laneStep: number];

/** The fields are those of assembly/windows/tile.ts. */
export interface Tile {
  readonly values: Placement;
  readonly others: Placement;
  readonly results: Placement;
  readonly lanes: number;
  readonly count: number;
  readonly length: number;
  readonly padding: number;
  readonly resumes: boolean;
}

/** What all the tiles of a call have in common. */
export interface TileOptions {
  readonly window: number;
  readonly minCount: number;
  readonly skipNaN: boolean;
}

/** Binds a kernel to the memory at `address`. The function that it gives returns false for a tile that is declined. */
export function tileRunnerOf(
  { binary, settings, program }: VectorKernel,
  { window, minCount, skipNaN }: TileOptions,
  workspace: Workspace,
  address: number,
): ((tile: Tile) => boolean) | undefined {
  type Run = (tile: number, ...rest: typeof settings) => number;
  const run = workspace.load<{ run: Run }>(binary)?.run;
  if (!run) return undefined;
  const work = address + HEADER_BYTES;
  const header = new Int32Array(workspace.buffer, address, HEADER_BYTES / 4);
  // No window holds more values than it has positions, so a larger `minCount` need not fit 32 bits.
  header.set([window, Math.min(minCount, window + 1), +skipNaN, work], 14);
  if (program) new Uint32Array(workspace.buffer, work, program.length).set(program);
  return ({ values, others, results, lanes, count, length, padding, resumes }) => {
    for (let i = 0; i < 3; i++) {
      header[i] = values[i];
      header[3 + i] = others[i];
      header[6 + i] = results[i];
    }
    header[9] = lanes;
    header[10] = count;
    header[11] = length;
    header[12] = padding;
    header[13] = +resumes;
    return run(address, ...settings) !== 0;
  };
}

/** The kernel of assembly/windows/window.ts that keeps so many `fields` for each suffix. */
export function windowKernelOf(
  binary: string,
  window: number,
  fields: number,
  settings: [finishes: boolean, correction: number],
): VectorKernel | undefined {
  return window > 1 ? { binary, settings, workBytes: 16 * fields * (window + 2) } : undefined;
}

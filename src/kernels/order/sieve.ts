import { wasmMemoryOf } from '../../core/memory.js';
import type { Lane } from '../lanes/lane.js';
import { workspaceOf } from '../simd/loader.js';
import { BLOCKS } from '../simd/scratch.js';
import { CHUNK, type RunningMean } from './ranks.js';
import { selectKernelsOf } from './selector.js';

/** Sorts a lane's values, a chunk at a time, into those below a range, those within it, and the rest. */
export interface Sieve {
  /** Takes in the chunk from position `start`, and returns how many of its elements take part. */
  load(start: number): number;
  /** Keeps those of the chunk's `n` values that are NaN or from `low` to `high`, and returns how many. */
  sift(n: number, low: number, high: number): number;
  readonly kept: Float64Array;
  /** How many values the last `sift` found below the range. */
  below: number;
  keptNaN(n: number): boolean;
  /** Like `sift` on values that hold no NaN, but it adds those that it would keep to `mean`. */
  addWithin(n: number, low: number, high: number, mean: RunningMean): number;
}

function addKept(this: Sieve, n: number, low: number, high: number, mean: RunningMean): number {
  const count = this.sift(n, low, high);
  mean.add(count, this.kept, 0);
  return count;
}

export function plainSieve(lane: Lane): Sieve {
  const [chunk, kept] = [0, 1].map(() => new Float64Array(Math.min(CHUNK, lane.length)));
  return {
    kept,
    below: 0,
    load: (start) => lane.read(start, Math.min(CHUNK, lane.length - start), chunk, 0),
    sift(n, low, high) {
      let below = 0;
      let end = 0;
      for (let i = 0; i < n; i++) {
        const value = chunk[i];
        const isBelow = Number(value < low);
        kept[end] = value;
        below += isBelow;
        end += 1 - isBelow - Number(value > high);
      }
      this.below = below;
      return end;
    },
    keptNaN: (n) => kept.subarray(0, n).includes(NaN),
    addWithin: addKept,
  };
}

/** `floats` is the lane, where it is contiguous float64. In an array's own memory it is read in place. */
export function simdSieve(lane: Lane, floats?: Float64Array): Sieve | undefined {
  const wasmMemory = floats && wasmMemoryOf(floats);
  const workspace = workspaceOf(wasmMemory);
  const kernels = selectKernelsOf(workspace);
  if (!workspace || !kernels) return undefined;
  const chunk = new Float64Array(workspace.buffer, workspace.scratch + BLOCKS, CHUNK);
  const keptAt = chunk.byteOffset + chunk.byteLength + 576;
  let address = chunk.byteOffset;
  return {
    kept: new Float64Array(workspace.buffer, keptAt, CHUNK),
    below: 0,
    load(start) {
      const n = Math.min(CHUNK, lane.length - start);
      if (!floats) return lane.read(start, n, chunk, 0);
      if (wasmMemory) address = floats.byteOffset + 8 * start;
      else chunk.set(floats.subarray(start, start + n));
      return n;
    },
    sift(n, low, high) {
      const count = kernels.sift(address, n, low, high, keptAt);
      this.below = kernels.countBelow();
      return count;
    },
    keptNaN: (n) => kernels.hasNaN(keptAt, n) !== 0,
    addWithin(n, low, high, mean) {
      const sum = kernels.sumWithin(address, n, low, high);
      if (!Number.isFinite(sum) || low > high) return addKept.call(this, n, low, high, mean);
      const count = kernels.countWithin();
      this.below = kernels.countBelow();
      mean.addSum(count, sum);
      return count;
    },
  };
}

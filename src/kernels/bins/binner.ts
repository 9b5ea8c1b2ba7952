/**
 * Puts values between edges, a chunk at a time. The slot of a value is the number of edges up to it: 0
 * below the first edge, and the count of edges for NaN.
 */
import { allocate } from '../../core/memory.js';
import { binsBinaries } from '../simd/compiled/binaries.js';
import { workspaceOf } from '../simd/loader.js';
import { BLOCKS } from '../simd/scratch.js';

export interface Binner {
  /** The chunk, which the caller fills. */
  readonly values: Float64Array;
  readonly weights: Float64Array;
  readonly slots: Int32Array;
  /** A sum for each slot, which the caller clears. */
  readonly totals: Float64Array;
  /** Writes the slots of the first `n` values. */
  locate(n: number): void;
  /** Adds 1, or with `weighs` its weight, to the total of each of the first `n` slots. */
  tally(n: number, weighs: boolean): void;
  /** Where `tally` has only counted, makes the totals ready to be read. */
  settle?(): void;
}

interface BinsExports {
  locateEven(...args: [...Parameters<BinsExports['locate']>, scale: number]): void;
  locate(values: number, n: number, edges: number, count: number, slots: number): void;
  tally(slots: number, n: number, totals: number): void;
  settle(totals: number, n: number): void;
  weigh(slots: number, n: number, totals: number, weights: number): void;
}

const CHUNK = 6144;
/** So many edges, and their totals, fit in the common workspace. */
const MOST_FOR_SIMD = 2 ** 17;
const LEAST_FOR_SIMD = 128;

/** What takes a distance from the first edge to about the number of an edge. 0 if they are uneven. */
function scaleOf(edges: Float64Array): number {
  const scale = (edges.length - 1) / (edges[edges.length - 1] - edges[0]);
  const areEven = edges.every((edge, i) => Math.abs((edge - edges[0]) * scale - i) < 0.25);
  return areEven && scale > 0 ? scale : 0;
}

function slotOf(edges: Float64Array, value: number): number {
  let slot = 0;
  for (let left = edges.length + 1; left > 1; left -= left >> 1)
    slot += Number(edges[slot + (left >> 1) - 1] <= value) * (left >> 1);
  return slot;
}

function plainBinner(caller: string, edges: Float64Array, chunk: number): Binner {
  const [values, weights] = [new Float64Array(chunk), new Float64Array(chunk)];
  const slots = new Int32Array(chunk);
  const totals = allocate(caller, 'float64', edges.length + 1);
  const scale = scaleOf(edges);
  const top = edges.length - 1;
  const nearSlotOf = (value: number): number => {
    const nearest = Math.floor(Math.max(0, Math.min((value - edges[0]) * scale, top)) + 0.5);
    return nearest + Number(value >= edges[nearest]);
  };
  return {
    values,
    weights,
    slots,
    totals,
    locate(n) {
      for (let i = 0; i < n; i++) {
        const value = values[i];
        if (Number.isNaN(value)) slots[i] = edges.length;
        else slots[i] = scale ? nearSlotOf(value) : slotOf(edges, value);
      }
    },
    tally(n, weighs) {
      for (let i = 0; i < n; i++) totals[slots[i]] += weighs ? weights[i] : 1;
    },
  };
}

function simdBinner(edges: Float64Array): Binner | undefined {
  const workspace = workspaceOf();
  const kernels = workspace?.load<BinsExports>(binsBinaries.float64[0]);
  if (!workspace || !kernels) return undefined;
  const { buffer, scratch } = workspace;
  const [valuesAt, weightsAt, slotsAt] = [0, 1, 2].map((i) => scratch + i * (8 * CHUNK + 64));
  const count = edges.length;
  const edgesAt = scratch + BLOCKS;
  const totalsAt = edgesAt + 8 * count;
  new Float64Array(buffer, edgesAt).set(edges);
  const scale = scaleOf(edges);
  return {
    values: new Float64Array(buffer, valuesAt, CHUNK),
    weights: new Float64Array(buffer, weightsAt, CHUNK),
    slots: new Int32Array(buffer, slotsAt, CHUNK),
    totals: new Float64Array(buffer, totalsAt, count + 1),
    locate(n) {
      if (scale) kernels.locateEven(valuesAt, n, edgesAt, count, slotsAt, scale);
      else kernels.locate(valuesAt, n, edgesAt, count, slotsAt);
    },
    tally(n, weighs) {
      if (weighs) kernels.weigh(slotsAt, n, totalsAt, weightsAt);
      else kernels.tally(slotsAt, n, totalsAt);
    },
    settle: () => kernels.settle(totalsAt, count + 1),
  };
}

/**
 * For `length` values in all. The edges ascend, but the last may be NaN, which nothing reaches. Where
 * reading runs a user's code, which might start another call, it `isPlain` and shares no scratch.
 */
export function binnerOf(
  caller: string,
  edges: Float64Array,
  length: number,
  isPlain = false,
): Binner {
  const suits = !isPlain && length >= LEAST_FOR_SIMD && edges.length <= MOST_FOR_SIMD;
  return (suits && simdBinner(edges)) || plainBinner(caller, edges, Math.min(CHUNK, length));
}

/**
 * Sorts short lanes side by side, one in each lane of a vector, by a network of comparisons that does
 * not depend on the data. A slot holds one element of each of 16 float32 or 8 float64 lanes. The first
 * slot has their counts of numbers, and the next ones their values in order, with infinity for NaN.
 */
import { tileBinaries } from '../simd/compiled/binaries.js';
import type { Workspace } from '../simd/loader.js';
import { type Ranking, RunningMean } from './ranks.js';

/** Where a block of lanes lies: its first element, and the bytes between lanes and between elements. */
export type Placement = [address: number, laneGap: number, gap: number];
type Block = [...Placement, lanes: number, n: number];
type Sorting = [...Block, network: number, slots: number];

export interface TileExports {
  pack(...args: [...Block, ends: number, skips: boolean]): void;
  sort(...args: Sorting): void;
  quantiles(...args: [...Sorting, tables: number, count: number, out: number, step: number]): void;
}

export function tileKernelsOf(workspace: Workspace, single: boolean): TileExports | undefined {
  return workspace.load(tileBinaries[single ? 'float32' : 'float64'][0]);
}

/** A network grows faster with the lane than selection does, and beats it up to this length. */
export const LONGEST_SORTED = 256;
/** The most lanes in a slot. */
export const WIDEST_SLOT = 16;

const SLOT = 64;
/** The scratch before the blocks holds the slots, the network, the tables and the results. */
const NETWORK = 20 * 1024;
const TABLES = 52 * 1024;
const RESULTS = 128 * 1024;
const MOST_RESULTS = 8192;

let latest = { n: 0, network: [] as ArrayLike<number> };

/** Batcher's merge exchange (Knuth's algorithm 5.2.2M): its size in bytes, then pairs of slots. */
function networkOf(n: number): ArrayLike<number> {
  if (latest.n === n) return latest.network;
  const network = [0];
  const top = (2 ** Math.ceil(Math.log2(n))) >> 1;
  for (let bit = top; bit > 0; bit >>= 1) {
    for (let span = top, side = 0, gap = bit; gap > 0; gap = span - bit, span >>= 1, side = bit) {
      for (let i = 0; i + gap < n; i++)
        if ((i & bit) === side) network.push(SLOT * (i + 1), SLOT * (i + gap + 1));
    }
  }
  network[0] = 4 * network.length;
  latest = { n, network: Uint32Array.from(network) };
  return latest.network;
}

/** One lane of a tile that has been sorted. `n` counts its numbers, and may be 0. */
export class SortedLane implements Ranking {
  n = 0;
  /** Whether a NaN takes part beside them. */
  hasNaN = false;
  start = 0;
  readonly #values: Float32Array | Float64Array;
  readonly #step: number;

  constructor(values: Float32Array | Float64Array) {
    this.#values = values;
    this.#step = SLOT / values.BYTES_PER_ELEMENT;
  }

  at(rank: number): number {
    return this.#values[this.start + rank * this.#step];
  }

  mean(first: number, last: number): number {
    let evens = 0;
    let odds = 0;
    for (let rank = first; rank <= last; rank += 2) evens += this.at(rank);
    for (let rank = first + 1; rank <= last; rank += 2) odds += this.at(rank);
    if (Number.isFinite(evens + odds)) return (evens + odds) / (last + 1 - first);
    const mean = new RunningMean();
    for (let rank = first; rank <= last; rank++) mean.addCopies(1, this.at(rank));
    return mean.take();
  }
}

/** Sorts lanes of `n` elements. With `skips`, a NaN stands for an element that takes no part. */
export class TileSorter {
  constructor(
    readonly workspace: Workspace,
    readonly kernels: TileExports,
    readonly single: boolean,
    readonly n: number,
    readonly skips: boolean,
  ) {
    new Uint32Array(workspace.buffer, workspace.scratch + NETWORK).set(networkOf(n));
  }

  /** Makes a function that sorts a block, and visits each of its lanes with its number. */
  visitor(): (
    placement: Placement,
    lanes: number,
    visit: (lane: SortedLane, number: number) => void,
  ) => void {
    const { kernels, single, n, skips } = this;
    const { buffer, scratch } = this.workspace;
    const width = single ? 16 : 8;
    const counts = new Int32Array(buffer, scratch, 16);
    const Values = single ? Float32Array : Float64Array;
    const lane = new SortedLane(new Values(buffer, scratch + SLOT, n * width));
    return ([address, laneGap, gap], lanes, visit) => {
      for (let done = 0; done < lanes; done += width) {
        const at = address + done * laneGap;
        kernels.sort(at, laneGap, gap, lanes - done, n, scratch + NETWORK, scratch);
        for (let i = 0; i < width && done + i < lanes; i++) {
          lane.start = i;
          lane.n = counts[single ? i : 2 * i];
          lane.hasNaN = !skips && lane.n < n;
          visit(lane, done + i);
        }
      }
    };
  }

  /**
   * Makes a function for the quantiles at the sorted positions that `positionsOf` gives for a count of
   * values. It takes up to `width` lanes, and writes a row of that width for each quantile.
   * `undefined` if the quantiles are too many.
   */
  picker(
    positionsOf: (n: number) => readonly number[],
  ): { width: number; rows: Float64Array; pick(at: Placement, lanes: number): void } | undefined {
    const { kernels, n, skips } = this;
    const { buffer, scratch } = this.workspace;
    const count = positionsOf(n).length;
    const entries = count * (n + 1);
    if (16 * entries > RESULTS - TABLES || count * WIDEST_SLOT > MOST_RESULTS) return undefined;
    // An entry is the two slots on either side of a position, and its fraction.
    const tables = scratch + TABLES;
    const slots = new Uint32Array(buffer, tables, 4 * entries);
    const fractions = new Float64Array(buffer, tables, 2 * entries);
    for (let numbers = 0; numbers <= n; numbers++) {
      const positions = numbers === n || (skips && numbers > 0) ? positionsOf(numbers) : [];
      for (let i = 0, entry = numbers; i < count; i++, entry += n + 1) {
        const position = positions[i] ?? NaN;
        slots[4 * entry] = SLOT * (1 + Math.floor(position || 0));
        slots[4 * entry + 1] = SLOT * (1 + Math.ceil(position || 0));
        fractions[2 * entry + 1] = position % 1;
      }
    }
    const width = WIDEST_SLOT * Math.floor(MOST_RESULTS / count / WIDEST_SLOT);
    const rows = new Float64Array(buffer, scratch + RESULTS, MOST_RESULTS);
    const rest = [
      n,
      scratch + NETWORK,
      scratch,
      tables,
      count,
      rows.byteOffset,
      8 * width,
    ] as const;
    return { width, rows, pick: (at, lanes) => kernels.quantiles(...at, lanes, ...rest) };
  }
}

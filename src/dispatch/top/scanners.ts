/** The ways to look through a lane for its best few. SIMD rules most elements out before a heap sees them. */
import type { Expression } from '../../core/lazy/expression.js';
import { topBinaries } from '../../kernels/simd/compiled/binaries.js';
import type { Leaders } from '../../kernels/top/leaders.js';
import type { Sweep } from '../read/blocks.js';
import { runReaderOf } from '../read/reader.js';
import { moved, type Offsets, type Source } from '../read/source.js';
import { stagerOf } from '../read/stage.js';

interface TopExports {
  sift(at: number, n: number, k: number, floor: number, sign: number, out: number): number;
  rank(
    ...args: [
      at: number,
      rowStep: number,
      rows: number,
      n: number,
      k: number,
      sign: number,
      work: number,
      positions: number,
      values: number,
    ]
  ): void;
}

/** The best `k` of one lane after another. */
export interface Ranked {
  readonly positions: Int32Array;
  readonly values: Float64Array;
}

/** Offers the runs of a block to the leaders, each element times `sign`. */
interface Scanner {
  readonly capacity: number;
  load(start: Offsets, rows: number, n: number): void;
  /** `first` is the position in its lane at which the run starts. */
  scan(row: number, n: number, first: number): void;
  /** For runs that are whole lanes. One that it leaves to `scan` starts with the position -1. */
  rank?(rows: number, n: number): Ranked | undefined;
}

interface Search {
  readonly source: Source;
  readonly value: Expression;
  readonly sweep: Sweep;
  readonly leaders: Leaders;
  readonly sign: number;
}

/** The positions of so many elements fit in the scratch before the blocks. */
const MOST_SIFTED = 32768;
/** For more, the kernel would mostly find too many candidates to rank them itself. */
const MOST_RANKED = 32;
/** So many results fit after those positions. */
const MOST_RANKED_AT_ONCE = 4096;

export function plainScanner({ source, value, sweep, leaders, sign }: Search): Scanner {
  const { inner, outer } = sweep;
  const read = runReaderOf(source, value);
  const run = new Float64Array(Math.min(inner.size, 4096));
  let corner: Offsets = [];
  return {
    capacity: run.length,
    load(start) {
      corner = start;
    },
    scan(row, n, first) {
      read(n, inner.strides, moved(corner, outer.strides, row), run, 0);
      for (let i = 0; i < n; i++) leaders.offer(sign * run[i], first + i);
    },
  };
}

export function simdScanner({ source, value, sweep, leaders, sign }: Search): Scanner | undefined {
  const wanted = [{ expression: value, formats: { float64: true, float32: true } }];
  const stager = stagerOf(source, { wanted, strides: sweep.inner.strides });
  if (!stager) return undefined;
  const [staged] = stager.values;
  const single = staged.format === 'float32';
  const kernels = stager.workspace.load<TopExports>(topBinaries[single ? 'float32' : 'float64'][0]);
  if (!kernels) return undefined;
  const { buffer, scratch } = stager.workspace;
  const memory = single ? new Float32Array(buffer) : new Float64Array(buffer);
  const found = new Int32Array(buffer, scratch, MOST_SIFTED);
  const { k } = leaders;
  const ranked = scratch + 4 * MOST_SIFTED + 1024;
  const positions = new Int32Array(buffer, ranked, MOST_RANKED_AT_ONCE);
  const values = new Float64Array(buffer, ranked + positions.byteLength + 256, MOST_RANKED_AT_ONCE);
  const fitting = sweep.inner.size * Math.floor(MOST_RANKED_AT_ONCE / k);
  return {
    capacity: Math.min(stager.capacity, MOST_SIFTED, k > MOST_RANKED ? Infinity : fitting),
    load: (start, rows, n) => stager.stage(start, rows, sweep.outer.strides, n),
    rank(rows, n) {
      if (k > MOST_RANKED) return undefined;
      const { address, rowStep } = staged;
      kernels.rank(address, rowStep, rows, n, k, sign, scratch, ranked, values.byteOffset);
      return { positions, values };
    },
    scan(row, n, first) {
      const address = staged.address + row * staged.rowStep;
      const at = address / staged.gap;
      const count = n < 16 ? -1 : kernels.sift(address, n, k, leaders.floor, sign, scratch);
      if (count < 0) for (let i = 0; i < n; i++) leaders.offer(sign * memory[at + i], first + i);
      for (let i = 0; i < count; i++) leaders.offer(sign * memory[at + found[i]], first + found[i]);
    },
  };
}

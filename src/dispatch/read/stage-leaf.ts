/** Brings the blocks of one array within reach of SIMD code, which reads only its own memory. */
import { type DType, type NumberArray, sizeOf, storage } from '../../core/dtypes.js';
import { isColumn, type Leaf } from '../../core/lazy/expression.js';
import type { Workspace } from '../../kernels/simd/loader.js';
import { leafReaderOf } from './leaf.js';

/** Where a block lies in WebAssembly memory: its first element, and the bytes between its runs. */
export interface Staged {
  address: number;
  rowStep: number;
}

/** A dtype with its elements side by side, or `spaced` for float64 elements a few places apart. */
export type Format = DType | 'spaced';

export interface StagedValue extends Staged {
  format: Format;
  /** The bytes between the elements of a run. */
  readonly gap: number;
}

/** Stages `rows` runs of `n` elements, the first from `start`, and says in `staged` where they are. */
export type StageLeaf = (
  start: number,
  rows: number,
  rowStride: number,
  n: number,
  staged: Staged,
) => void;

/** How a leaf gets there: it lies there already, its bytes are copied, or JavaScript reads it as float64. */
export interface Passage {
  readonly way: 'resident' | 'copied' | 'gathered';
  /** The dtype of the elements once they are there, and how far apart they are in a run. */
  readonly dtype: DType;
  readonly stride: number;
  /** The bytes of scratch that it needs for each element. */
  readonly room: number;
}

/** Elements further apart than a cache line are not worth copying with their gaps. */
const WIDEST_GAP = 64;
/** A call of `set` takes as long as copying this many bytes. */
const BYTES_A_CALL = 2048;

export function passageOf({ dtype, data }: Leaf, stride: number, workspace: Workspace): Passage {
  const room = Math.max(1, Math.abs(stride)) * sizeOf(dtype);
  if (ArrayBuffer.isView(data) && data.buffer === workspace.buffer)
    return { way: 'resident', dtype, stride, room: 0 };
  if (dtype !== 'generic' && room <= WIDEST_GAP) return { way: 'copied', dtype, stride, room };
  return { way: 'gathered', dtype: 'float64', stride: 1, room: 8 };
}

function copier({ dtype, data }: Leaf, stride: number, copies: NumberArray): StageLeaf {
  const size = sizeOf(dtype);
  const copy = isColumn(data)
    ? (from: number, count: number, at: number) => data.copy(from, count, copies, at)
    : (from: number, count: number, at: number) =>
        copies.set((data as NumberArray).subarray(from, from + count), at);
  return (start, rows, rowStride, n, staged) => {
    const runSpan = (n - 1) * Math.abs(stride) + 1;
    const span = runSpan + (rows - 1) * Math.abs(rowStride);
    let lowest = start + Math.min(0, (n - 1) * stride);
    // One copy of the whole span, gaps and all, where that is less work than a copy for each run.
    if (span <= copies.length && span <= rows * (runSpan + BYTES_A_CALL / size)) {
      lowest += Math.min(0, (rows - 1) * rowStride);
      copy(lowest, span, 0);
      staged.rowStep = rowStride * size;
    } else {
      for (let row = 0; row < rows; row++) copy(lowest + row * rowStride, runSpan, row * runSpan);
      staged.rowStep = runSpan * size;
    }
    staged.address = copies.byteOffset + (start - lowest) * size;
  };
}

/** For runs whose elements are `stride` apart. The scratch at `address` has `bytes` for it. */
export function leafStagerOf(
  caller: string,
  leaf: Leaf,
  stride: number,
  workspace: Workspace,
  address: number,
  bytes: number,
): StageLeaf {
  const { way, dtype } = passageOf(leaf, stride, workspace);
  const size = sizeOf(dtype);
  if (way === 'resident') {
    const { byteOffset } = leaf.data as NumberArray;
    return (start, _rows, rowStride, _n, staged) => {
      staged.address = byteOffset + start * size;
      staged.rowStep = rowStride * size;
    };
  }
  const scratch = new storage[dtype as 'float64'](workspace.buffer, address, bytes / size);
  if (way === 'copied') return copier(leaf, stride, scratch as NumberArray);
  const read = leafReaderOf(caller, leaf);
  return (start, rows, rowStride, n, staged) => {
    for (let row = 0; row < (rowStride ? rows : 1); row++)
      read(n, stride, start + row * rowStride, scratch as Float64Array, row * n);
    staged.address = address;
    staged.rowStep = rowStride ? 8 * n : 0;
  };
}

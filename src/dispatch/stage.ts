/** Brings blocks within reach of SIMD kernels, which read only their own WebAssembly memory. */
import { type DType, type NumberArray, sizeOf, storage } from '../core/dtypes.js';
import { readers } from '../core/transfer.js';
import { binaries } from '../kernels/simd/compiled/convert.js';
import type { Machine } from '../kernels/simd/loader.js';
import { COPIED, MOST_CONVERTED, MOST_COPIED } from '../kernels/simd/scratch.js';

type Convert = (
  data: number,
  rows: number,
  rowStep: number,
  n: number,
  step: number,
  to: number,
) => void;

/** Stages blocks of one buffer. A block is `rows` runs of `n` elements. */
export class Stage {
  /** The bytes between the runs of the block that was fetched last. */
  rowStep = 0;
  readonly #machine: Machine;
  readonly #dtype: 'int8';
  readonly #data: NumberArray;
  readonly #size: number;
  /** The area that a caller's data are copied to. Data that lie in the machine need none. */
  readonly #copies: NumberArray | undefined;

  constructor(machine: Machine, dtype: DType, data: NumberArray) {
    this.#machine = machine;
    this.#dtype = dtype as 'int8';
    this.#data = data;
    this.#size = sizeOf(dtype);
    if (data.buffer === machine.buffer) return;
    const length = MOST_COPIED / this.#size;
    this.#copies = new storage[this.#dtype](
      machine.buffer,
      machine.scratch + COPIED,
      length,
    ) as NumberArray;
  }

  /** The address of the block's first element, with the elements of a run as far apart as before. */
  fetch(start: number, rows: number, rowStride: number, n: number, stride: number): number {
    const copies = this.#copies;
    const data = this.#data;
    const size = this.#size;
    this.rowStep = rowStride * size;
    if (!copies) return data.byteOffset + start * size;
    const runSpan = (n - 1) * Math.abs(stride) + 1;
    const runStart = Math.min(0, (n - 1) * stride);
    const span = runSpan + (rows - 1) * Math.abs(rowStride);
    // One copy of the whole span, gaps and all, where that is less work than a copy for each run.
    if (span <= copies.length && span * size <= rows * (runSpan * size + 2048)) {
      const lowest = start + runStart + Math.min(0, (rows - 1) * rowStride);
      copies.set(data.subarray(lowest, lowest + span));
      return copies.byteOffset + (start - lowest) * size;
    }
    for (let row = 0, lowest = start + runStart; row < rows; row++, lowest += rowStride) {
      copies.set(data.subarray(lowest, lowest + runSpan), row * runSpan);
    }
    this.rowStep = runSpan * size;
    return copies.byteOffset - runStart * size;
  }

  /** Packs the block into contiguous float64 at the address `to`. */
  convert(
    start: number,
    rows: number,
    rowStride: number,
    n: number,
    stride: number,
    to: number,
  ): void {
    const gap = Math.abs(stride) * this.#size;
    const dense = gap <= 64 && rows * (n * gap || 8) <= MOST_COPIED;
    const binary = binaries[this.#dtype][0];
    const kernel =
      dense || !this.#copies ? this.#machine.load<{ convert: Convert }>(binary) : undefined;
    if (kernel) {
      const address = this.fetch(start, rows, rowStride, n, stride);
      kernel.convert(address, rows, this.rowStep, n, stride * this.#size, to);
      return;
    }
    const values = new Float64Array(this.#machine.buffer, to, MOST_CONVERTED);
    const read = readers[this.#dtype];
    for (let row = 0; row < rows; row++)
      read(n, this.#data, stride, start + row * rowStride, values, row * n);
  }
}

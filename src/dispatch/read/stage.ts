/** Brings blocks within reach of SIMD kernels, which read only their own WebAssembly memory. */
import { type DType, type NumberArray, sizeOf, storage } from '../../core/dtypes.js';
import { convertBinaries } from '../../kernels/simd/compiled/binaries.js';
import type { Machine } from '../../kernels/simd/loader.js';
import { COPIED, MOST_CONVERTED, MOST_COPIED } from '../../kernels/simd/scratch.js';

type Convert = (
  data: number,
  rows: number,
  rowStep: number,
  n: number,
  step: number,
  to: number,
) => void;

/**
 * Stages a block of `rows` runs of `n` elements, and gives the address of its first element and the
 * bytes between runs.
 */
export type Stage = (
  start: number,
  rows: number,
  rowStride: number,
  n: number,
) => [address: number, rowStep: number];

/** Elements further apart than a cache line are not worth copying with their gaps. */
const WIDEST_GAP = MOST_COPIED / MOST_CONVERTED;

/**
 * A stage for runs whose elements are `stride` apart, or `undefined` where there can be none. Given
 * the address `to`, it packs each block there as float64.
 */
export function stageOf(
  machine: Machine,
  dtype: DType,
  data: NumberArray,
  stride: number,
  to: number,
): Stage | undefined {
  const size = sizeOf(dtype);
  const { buffer, scratch } = machine;
  // The area that a caller's data are copied to. Data that lie in the machine need none.
  const copies =
    data.buffer !== buffer &&
    (new storage[dtype as 'int8'](buffer, scratch + COPIED, MOST_COPIED / size) as NumberArray);
  const convert =
    to && machine.load<{ convert: Convert }>(convertBinaries[dtype as 'int8'][0])?.convert;
  if ((to && !convert) || (copies && Math.abs(stride) * size > WIDEST_GAP)) return undefined;

  return (start, rows, rowStride, n) => {
    let address = data.byteOffset + start * size;
    let rowStep = rowStride * size;
    if (copies) {
      const runSpan = (n - 1) * Math.abs(stride) + 1;
      const span = runSpan + (rows - 1) * Math.abs(rowStride);
      // One copy of the whole span, gaps and all, where that is less work than a copy for each run.
      const atOnce = span <= copies.length && span <= rows * (runSpan + 2048 / size);
      const lowest =
        start + Math.min(0, (n - 1) * stride) + (atOnce ? Math.min(0, (rows - 1) * rowStride) : 0);
      for (let row = 0, from = lowest; row < (atOnce ? 1 : rows); row++, from += rowStride) {
        copies.set(data.subarray(from, from + (atOnce ? span : runSpan)), row * runSpan);
      }
      address = copies.byteOffset + (start - lowest) * size;
      if (!atOnce) rowStep = runSpan * size;
    }
    if (!convert) return [address, rowStep];
    convert(address, rows, rowStep, n, stride * size, to);
    return [to, 8 * n];
  };
}

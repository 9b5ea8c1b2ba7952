/** Stores the results of a tile, which are a column of float64. */
import type { View } from '../../core/copy.js';
import { type NumberArray, storage } from '../../core/dtypes.js';
import { writerOf } from '../../core/transfer.js';
import { narrowInPlace } from '../../kernels/simd/finish.js';

/** Copies `lanes` elements of the result's dtype, which have been packed at the start of a column. */
export function storePacked(
  { dtype, data }: View,
  column: Float64Array,
  lanes: number,
  first: number,
): void {
  const packed = new storage[dtype as 'int32'](
    column.buffer as ArrayBuffer,
    column.byteOffset,
    lanes,
  );
  (data as NumberArray).set(packed as NumberArray, first);
}

/** Makes the function that stores results `step` apart from `first`. It uses the column up. */
export function columnStorerOf(
  caller: string,
  result: View,
): (column: Float64Array, lanes: number, first: number, step: number) => void {
  const { dtype, data } = result;
  const write = writerOf(caller, dtype, data);
  const narrows = dtype === 'float32' || dtype === 'int32';
  return (column, lanes, first, step) => {
    if (narrows && step === 1 && narrowInPlace(dtype, [column], lanes))
      storePacked(result, column, lanes, first);
    else write(lanes, column, 0, first, step);
  };
}

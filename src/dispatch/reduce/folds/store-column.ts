/** Stores the results of a tile, which are a column of float64. */
import type { View } from '../../../core/copy.js';
import { type NumberArray, storage } from '../../../core/dtypes.js';
import { writerOf } from '../../../core/transfer.js';
import { narrowInPlace } from '../../../kernels/simd/finish.js';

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
  const narrow = (column: Float64Array, lanes: number): boolean =>
    dtype === 'int32'
      ? narrowInPlace('integers', [column], lanes, 4, -(2 ** 31), 2 ** 31 - 1)
      : dtype === 'float32' && narrowInPlace(dtype, [column], lanes);
  return (column, lanes, first, step) => {
    if (step === 1 && narrow(column, lanes)) storePacked(result, column, lanes, first);
    else write(lanes, column, 0, first, step);
  };
}

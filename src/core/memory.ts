import { type Buffers, type Data, type DType, storage } from './dtypes.js';
import { MOST_GENERIC } from './limits.js';

/** A buffer of zeros. */
export function allocate<D extends DType>(caller: string, dtype: D, length: number): Buffers[D] {
  try {
    if (dtype === 'float64') return new Float64Array(length) as Buffers[D];
    if (dtype !== 'generic') return new storage[dtype as 'int8'](length) as Buffers[D];
    if (length <= MOST_GENERIC) return new Array(length).fill(0) as Buffers[D];
  } catch {
    // Reported below, with the caller and the size.
  }
  throw new RangeError(`${caller}: cannot allocate ${length} elements of ${dtype}`);
}

export type Allocator = (caller: string, dtype: DType, length: number) => Data;

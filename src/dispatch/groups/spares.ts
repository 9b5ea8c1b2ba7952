/**
 * Codes and sorted copies that served one call only are kept for the next, until the garbage collector
 * wants them. A new buffer costs more in page faults than filling it does.
 */
import type { Buffers, DType, NumberArray } from '../../core/dtypes.js';
import { allocateUncleared } from '../destination.js';

/** A shorter buffer costs little to make. */
const LEAST_KEPT = 65536;

const spares = new Map<DType, WeakRef<NumberArray>>();

/** A buffer with anything in it. */
export function takeSpare<D extends DType>(caller: string, dtype: D, length: number): Buffers[D] {
  const spare = spares.get(dtype)?.deref();
  const fits = spare?.length === length;
  if (fits) spares.delete(dtype);
  return (fits ? spare : allocateUncleared(caller, dtype, length)) as Buffers[D];
}

/** For a buffer from `takeSpare` that nothing refers to any more. */
export function giveBack(dtype: DType, buffer: NumberArray): void {
  if (buffer.length >= LEAST_KEPT) spares.set(dtype, new WeakRef(buffer));
}

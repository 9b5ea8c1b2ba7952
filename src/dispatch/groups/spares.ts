/**
 * Codes and sorted copies that served one call only are kept for the next, until the garbage collector
 * wants them. A new buffer costs more in page faults than filling it does.
 */
import type { Buffers, DType, NumberArray } from '../../core/dtypes.js';
import { allocateUncleared } from '../destination.js';

/** A shorter buffer costs little to make. */
const LEAST_KEPT = 65536;

/**
 * The largest of each dtype. Making a `WeakRef` keeps its target alive until the program next yields,
 * so one is made only for a buffer that is twice the size of the last.
 */
const spares = new Map<DType, { readonly buffer: WeakRef<NumberArray>; isLent: boolean }>();

/** A buffer with anything in it. */
export function takeSpare<D extends DType>(caller: string, dtype: D, length: number): Buffers[D] {
  const spare = spares.get(dtype);
  const buffer = spare && !spare.isLent ? spare.buffer.deref() : undefined;
  const fits = spare && buffer && buffer.length >= length && buffer.length < 2 * length;
  if (fits) spare.isLent = true;
  return (
    fits ? buffer.subarray(0, length) : allocateUncleared(caller, dtype, length)
  ) as Buffers[D];
}

/** For a buffer from `takeSpare` that nothing refers to any more. */
export function giveBack(dtype: DType, buffer: NumberArray): void {
  if (buffer.length < LEAST_KEPT) return;
  const spare = spares.get(dtype);
  const known = spare?.buffer.deref();
  if (spare && known?.buffer === buffer.buffer) spare.isLent = false;
  else if (buffer.length >= 2 * (known?.length ?? 0))
    spares.set(dtype, { buffer: new WeakRef(buffer), isLent: false });
}

import { type DType, sizeOf, storage, type TypedArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { ArrayOrLazy, DTypeOf } from '../../core/input.js';
import type { Leaf } from '../../core/lazy/expression.js';
import {
  createWasmMemory,
  hasMemoryToSpare,
  SCRATCH_BYTES,
  type WasmMemory,
  wasmMemories,
  wasmMemoryOf,
} from '../../core/memory.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import { writeInto } from '../../dispatch/pieces/leaves.js';
import { expressionOf, toInput } from '../../dispatch/read/input.js';
import { weigh } from './weight.js';

/**
 * After the data and the owner's scratch, a shared memory has scratch for this many workers at once,
 * and then a flag for each that says whether it is taken. Any more workers copy their blocks.
 */
const SLOTS = 64;

export function isShared({ data }: Pick<Leaf, 'data'>): boolean {
  return ArrayBuffer.isView(data) && data.buffer instanceof SharedArrayBuffer;
}

function sharedBuffer(bytes: number): ArrayBufferLike {
  const wasmMemory = hasMemoryToSpare()
    ? createWasmMemory(bytes, (1 + SLOTS) * SCRATCH_BYTES + 4 * SLOTS, true)
    : undefined;
  if (wasmMemory)
    wasmMemories.set(wasmMemory.memory.buffer, {
      ...wasmMemory,
      end: wasmMemory.scratch + SCRATCH_BYTES,
    });
  try {
    const buffer = wasmMemory?.memory.buffer ?? new SharedArrayBuffer(bytes);
    weigh(buffer, bytes);
    return buffer;
  } catch {
    throw new RangeError(`share: cannot allocate ${bytes} bytes of shared memory`);
  }
}

export function allocateShared(_caller: string, dtype: DType, length: number): TypedArray {
  return new storage[dtype as 'int8'](sharedBuffer(length * sizeOf(dtype)), 0, length);
}

/**
 * Copies an array into shared memory, where a pool's workers read it, and any view of it, in place.
 * An array that is there already is returned as it is.
 *
 * @example
 * share(ones([3])).data.buffer instanceof SharedArrayBuffer; // => true
 * @throws {TypeError} For a `generic` array, which no shared memory can hold.
 * @throws {RangeError} If the memory cannot be had.
 */
export function share<X extends ArrayOrLazy>(x: X): NDArray<DTypeOf<X>>;
export function share(given: unknown): NDArray {
  const x = toInput('share', 'x', given);
  const { dtype, shape, order, length } = x;
  if (dtype === 'generic')
    throw wrongKind('share', 'x', 'of a typed dtype; use array(x) or astype', x);
  if (x instanceof NDArray && isShared(x) && wasmMemoryOf(x.data as TypedArray)) return x;
  const shared = wrap(dtype, allocateShared('share', dtype, length), shape, order);
  writeInto('share', expressionOf(x), shared);
  return shared;
}

/** In a worker: takes a slot of scratch in a memory, if one is free, and gives the function that frees it. */
export function takeSlot(wasmMemory: WasmMemory): () => void {
  const { memory, scratch } = wasmMemory;
  const { buffer } = memory;
  const taken = new Int32Array(buffer, scratch + (1 + SLOTS) * SCRATCH_BYTES, SLOTS);
  const slot = taken.findIndex((_, i) => Atomics.compareExchange(taken, i, 0, 1) === 0);
  if (slot < 0) return () => {};
  const own = scratch + (1 + slot) * SCRATCH_BYTES;
  wasmMemories.set(buffer, { ...wasmMemory, scratch: own, end: own + SCRATCH_BYTES });
  return () => {
    wasmMemories.delete(buffer);
    Atomics.store(taken, slot, 0);
  };
}

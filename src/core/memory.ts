/**
 * Allocation. A large array that users make owns a `WebAssembly.Memory`, so that SIMD kernels read
 * it where it lies. The garbage collector frees the memory with the array; it is never grown.
 */

import { type Buffers, type DType, holdsNumbers, sizeOf, storage } from './dtypes.js';
import { MOST_GENERIC } from './limits.js';
import { settings } from './settings.js';

/** A WebAssembly memory, and a scratch area in it that this thread alone uses. */
export interface WasmMemory {
  readonly memory: WebAssembly.Memory;
  /** How many bytes at its start are an array's. */
  readonly data: number;
  /** The addresses at which the scratch starts and ends. */
  readonly scratch: number;
  readonly end: number;
  /** Whether other threads see the memory. */
  readonly shared: boolean;
}

/** The scratch that follows an array's data. Pages of it that are never touched cost nothing. */
export const SCRATCH_BYTES = 552 * 1024;
const PAGE_BYTES = 65536;

/** Below this, copying an array into WebAssembly costs less than giving it a memory. */
const OWN_MEMORY_BYTES = 512 * 1024;
/**
 * Each memory reserves gigabytes of address space, which other WebAssembly needs too. Node has room
 * for about 13,000, and Chromium for 124 in a page and its workers together.
 */
const MOST_MEMORIES = globalThis.process?.versions?.node ? 4096 : 32;

export const wasmMemories = new WeakMap<ArrayBufferLike, WasmMemory>();

let memories = 0;
let collected: FinalizationRegistry<undefined> | undefined;
/** A refusal comes after several full garbage collections, so after one we stop asking for a while. */
let pause = 0;

/**
 * The memory that `data` lies in, if kernels may read it there. A user can make a view that reaches
 * into the scratch. Once such a view has been seen, that scratch is never written again.
 */
export function wasmMemoryOf(data: ArrayBufferView): WasmMemory | undefined {
  // Asking a small typed array for its buffer moves it off the heap, which is slow.
  if (data.byteLength <= 64 && data.byteOffset === 0) return undefined;
  const wasmMemory = wasmMemories.get(data.buffer);
  if (!wasmMemory || data.byteOffset + data.byteLength <= wasmMemory.data) return wasmMemory;
  wasmMemories.delete(data.buffer);
  return undefined;
}

/** Whether another array may own a memory. The few that serve as working space always may. */
export function hasMemoryToSpare(): boolean {
  return memories < MOST_MEMORIES;
}

/** A memory with scratch after `bytes` of data, or `undefined` where none can be had. */
export function createWasmMemory(
  bytes: number,
  scratchBytes: number,
  shared = false,
): WasmMemory | undefined {
  const scratch = Math.ceil(bytes / 64) * 64;
  const pages = Math.ceil((scratch + scratchBytes) / PAGE_BYTES);
  if (pages >= 65536 || pause-- > 0) return undefined;
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    collected ??= new FinalizationRegistry(() => memories--);
    collected.register(memory.buffer, undefined);
    memories++;
    return { memory, data: bytes, scratch, end: scratch + scratchBytes, shared };
  } catch {
    pause = 1000;
    return undefined;
  }
}

/** An ordinary buffer of zeros. Results get these: the allocator recycles their pages. */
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

/** A buffer of zeros that SIMD kernels can read in place, where that is possible and pays. */
export function allocateResident<D extends DType>(
  caller: string,
  dtype: D,
  length: number,
): Buffers[D] {
  const bytes = length * sizeOf(dtype);
  const wanted = settings.simd && holdsNumbers(dtype) && bytes >= OWN_MEMORY_BYTES;
  const wasmMemory = wanted && hasMemoryToSpare() && createWasmMemory(bytes, SCRATCH_BYTES);
  if (!wasmMemory) return allocate(caller, dtype, length);
  wasmMemories.set(wasmMemory.memory.buffer, wasmMemory);
  return new storage[dtype as 'int8'](wasmMemory.memory.buffer, 0, length) as Buffers[D];
}

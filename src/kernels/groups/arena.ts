/**
 * Working buffers for groups. They lie in one WebAssembly memory as long as it has room, and are ordinary
 * ones after that. JavaScript can use either kind, and a kernel takes over where all its buffers are within reach.
 */
import { createWasmMemory, type WasmMemory } from '../../core/memory.js';
import { settings } from '../../core/settings.js';
import { type Workspace, workspaceOf } from '../simd/loader.js';
import { BLOCKS, OVERHANG } from '../simd/scratch.js';

/** Room for about 200,000 groups. Pages that are never touched cost nothing. */
const ARENA_BYTES = 16 * 2 ** 20;
/** Fewer elements than this do not repay the way into WebAssembly. */
const LEAST_ELEMENTS = 512;

export class Arena {
  readonly workspace: Workspace | undefined;
  #next = BLOCKS;

  constructor(workspace: Workspace | undefined) {
    this.workspace = workspace;
  }

  /** A buffer with anything in it. */
  floats(length: number): Float64Array {
    const place = this.#reserve(8 * length);
    return place ? new Float64Array(...place, length) : new Float64Array(length);
  }

  /** A buffer with anything in it. */
  integers(length: number): Int32Array {
    const place = this.#reserve(4 * length);
    return place ? new Int32Array(...place, length) : new Int32Array(length);
  }

  /** The exports of a binary, if they can reach all these buffers. */
  kernels<Exports>(binary: string | undefined, ...buffers: ArrayBufferView[]): Exports | undefined {
    const { workspace } = this;
    const reaches = workspace && buffers.every(({ buffer }) => buffer === workspace.buffer);
    return reaches && binary ? workspace.load<Exports>(binary) : undefined;
  }

  #reserve(bytes: number): [ArrayBuffer, address: number] | undefined {
    const address = this.#next;
    if (!this.workspace || address + bytes + OVERHANG > this.workspace.end) return undefined;
    this.#next += 64 * Math.ceil(bytes / 64);
    return [this.workspace.buffer, address];
  }
}

let memory: WasmMemory | undefined;
let isLent = false;

/** Lends an arena for work on so many elements. A call from within an accessor gets one of ordinary buffers. */
export function withArena<T>(elements: number, use: (arena: Arena) => T): T {
  if (isLent || !settings.simd || elements < LEAST_ELEMENTS) return use(new Arena(undefined));
  memory ??= createWasmMemory(0, ARENA_BYTES);
  isLent = true;
  try {
    return use(new Arena(memory && workspaceOf(memory)));
  } finally {
    isLent = false;
  }
}

import { createWasmMemory, type WasmMemory } from '../../core/memory.js';
import { settings } from '../../core/settings.js';
import { type Workspace, workspaceOf } from './loader.js';
import { WORKSPACE_BYTES } from './scratch.js';

/** Where the room starts, since kernels are compiled to leave the lowest addresses alone, and its size. */
export const ROOM = 1024;
export const ROOM_BYTES = 8 * 2 ** 20;

let wasmMemory: WasmMemory | undefined;

/**
 * A workspace with room before its scratch, for kernels that build up a tile from many staged blocks.
 * Pages of it that are never touched cost nothing.
 */
export function roomyWorkspace(): Workspace | undefined {
  if (settings.simd) wasmMemory ??= createWasmMemory(ROOM + ROOM_BYTES, WORKSPACE_BYTES);
  return wasmMemory && workspaceOf(wasmMemory);
}

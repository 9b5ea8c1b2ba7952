/** Binds SIMD kernels to the WebAssembly memories that they read. */
import { createWasmMemory, type WasmMemory } from '../../core/memory.js';
import { settings } from '../../core/settings.js';
import { WORKSPACE_BYTES } from './scratch.js';

/** A WebAssembly memory with its scratch, and the kernels that have been bound to it so far. */
export interface Workspace extends WasmMemory {
  readonly buffer: ArrayBuffer;
  /** The exports of a built binary, which is compiled on first use. */
  load<Exports>(binary: string): Exports | undefined;
}

/** Built binaries: those for memories of one thread, and those for shared ones. */
const modules = [0, 1].map(() => new Map<string, WebAssembly.Module | undefined>());
const workspaces = new WeakMap<WasmMemory, Workspace>();
let common: WasmMemory | undefined;
let refused = false;

/** Gives `undefined` where the runtime refuses, as under a content security policy. It is not asked again. */
function attempt<T>(make: () => T): T | undefined {
  try {
    return refused ? undefined : make();
  } catch {
    refused = true;
    return undefined;
  }
}

/** A binary imports `memory`, and the byte after that name and its kind says whether it is shared. */
function bytesOf(binary: string, shared: boolean): Uint8Array<ArrayBuffer> {
  const hex = shared ? binary.replace('6d656d6f72790201', '6d656d6f72790203') : binary;
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = Number.parseInt(hex.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

function createWorkspace(wasmMemory: WasmMemory): Workspace {
  const { memory, shared } = wasmMemory;
  const { buffer } = memory;
  const imports = { env: { memory } };
  const instances = new Map<string, unknown>();
  const known = modules[+shared];
  return {
    ...wasmMemory,
    buffer,
    load<Exports>(binary: string) {
      if (!instances.has(binary)) {
        if (!known.has(binary))
          known.set(
            binary,
            attempt(() => new WebAssembly.Module(bytesOf(binary, shared))),
          );
        const module = known.get(binary);
        instances.set(
          binary,
          module && attempt(() => new WebAssembly.Instance(module, imports).exports),
        );
      }
      return instances.get(binary) as Exports | undefined;
    },
  };
}

/** The workspace over an array's own memory, or the common one, for callers' arrays. */
export function workspaceOf(own?: WasmMemory): Workspace | undefined {
  if (!settings.simd || refused) return undefined;
  if (!own) common ??= createWasmMemory(0, WORKSPACE_BYTES);
  const wasmMemory = own ?? common;
  if (wasmMemory && !workspaces.has(wasmMemory))
    workspaces.set(wasmMemory, createWorkspace(wasmMemory));
  return wasmMemory && workspaces.get(wasmMemory);
}

/** Binds SIMD kernels to the WebAssembly memories that they read. */
import { createWasmMemory, settings, type WasmMemory } from '../../core/memory.js';
import type { State } from '../folds/fold.js';
import { COLUMN_LENGTH, COLUMNS, WORKSPACE_BYTES } from './scratch.js';

/** A WebAssembly memory with its scratch, and the kernels that have been bound to it so far. */
export interface Workspace extends WasmMemory {
  readonly buffer: ArrayBuffer;
  /** The columns that kernels write their states to. */
  readonly state: State;
  /** The exports of a built binary, which is compiled on first use. */
  load<Exports>(binary: string): Exports | undefined;
  compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module | undefined;
  instantiate<Exports>(module: WebAssembly.Module): Exports | undefined;
}

/** Built binaries: those for memories of one thread, and those for shared ones. */
const modules = [0, 1].map(() => new Map<string, WebAssembly.Module | undefined>());
const workspaces = new WeakMap<WasmMemory, Workspace>();
const common: { kernels?: WasmMemory | undefined; reading?: WasmMemory | undefined } = {};
const owners = new WeakMap<Float64Array, Workspace>();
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
  const { memory, scratch, shared } = wasmMemory;
  const { buffer } = memory;
  const imports = { env: { memory }, Math: Math as unknown as WebAssembly.ModuleImports };
  const instances = new Map<string, unknown>();
  const known = modules[+shared];
  const workspace: Workspace = {
    ...wasmMemory,
    buffer,
    state: Array.from(
      { length: COLUMNS },
      (_, column) => new Float64Array(buffer, scratch + 8 * column * COLUMN_LENGTH, COLUMN_LENGTH),
    ),
    compile: (bytes) => attempt(() => new WebAssembly.Module(bytes)),
    instantiate: <Exports>(module: WebAssembly.Module) =>
      attempt(() => new WebAssembly.Instance(module, imports).exports as Exports),
    load<Exports>(binary: string) {
      if (!instances.has(binary)) {
        if (!known.has(binary)) known.set(binary, workspace.compile(bytesOf(binary, shared)));
        const module = known.get(binary);
        instances.set(binary, module && workspace.instantiate(module));
      }
      return instances.get(binary) as Exports | undefined;
    },
  };
  for (const column of workspace.state) owners.set(column, workspace);
  return workspace;
}

/** The workspace whose `state` has this column, if any has. */
export function workspaceOfColumn(column: Float64Array): Workspace | undefined {
  return owners.get(column);
}

/**
 * The workspace over an array's own memory, or one of the two common ones, for callers' arrays. That
 * for `'reading'` serves readers that hand a block over at once, so it may be used while a kernel
 * has values in the other.
 */
export function workspaceOf(
  which: WasmMemory | 'kernels' | 'reading' = 'kernels',
): Workspace | undefined {
  if (!settings.simd || refused) return undefined;
  if (typeof which === 'string') common[which] ??= createWasmMemory(0, WORKSPACE_BYTES);
  const wasmMemory = typeof which === 'string' ? common[which] : which;
  if (wasmMemory && !workspaces.has(wasmMemory))
    workspaces.set(wasmMemory, createWorkspace(wasmMemory));
  return wasmMemory && workspaces.get(wasmMemory);
}

import { createHome, type Home, settings } from '../../core/memory.js';
import type { State } from '../fold.js';
import { COLUMN_LENGTH, COLUMNS, WORKSPACE_BYTES } from './scratch.js';

/** Writes the states of `lanes` lanes of `n` elements. `step` is the bytes between lanes or rows. */
export type SimdKernel = (
  data: number,
  lanes: number,
  n: number,
  step: number,
  state: number,
) => void;

export interface FoldExports {
  /** For lanes that are contiguous. */
  along: SimdKernel;
  /** For lanes that lie side by side in contiguous rows. */
  across: SimdKernel;
}

/** A memory, with the kernels that have been bound to it so far. */
export class Machine {
  readonly buffer: ArrayBuffer;
  readonly scratch: number;
  /** The columns that kernels write their states to. */
  readonly state: State;
  readonly #home: Home;
  readonly #instances = new Map<string, unknown>();

  constructor(home: Home) {
    this.#home = home;
    this.buffer = home.memory.buffer;
    this.scratch = home.scratch;
    this.state = Array.from(
      { length: COLUMNS },
      (_, column) =>
        new Float64Array(this.buffer, home.scratch + 8 * column * COLUMN_LENGTH, COLUMN_LENGTH),
    );
  }

  /** The exports of a binary, compiled on first use, or `undefined` where that is not allowed. */
  load<Exports>(binary: string): Exports | undefined {
    if (!this.#instances.has(binary) && !refused) {
      try {
        const { memory, shared } = this.#home;
        const instance = new WebAssembly.Instance(compile(binary, shared), { env: { memory } });
        this.#instances.set(binary, instance.exports);
      } catch {
        refused = true;
      }
    }
    return this.#instances.get(binary) as Exports | undefined;
  }
}

const modules = new Map<string, WebAssembly.Module>();
const machines = new WeakMap<Home, Machine>();
let workspace: Machine | undefined;
let refused = false;

/** A binary is a string of byte values. One flag in it says whether its memory is shared. */
function compile(binary: string, shared: boolean): WebAssembly.Module {
  const bytes = shared ? binary.replace('memory\x02\x01', 'memory\x02\x03') : binary;
  const module =
    modules.get(bytes) ??
    new WebAssembly.Module(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  modules.set(bytes, module);
  return module;
}

/** The machine over an array's own memory, or without `home` the common one, for callers' arrays. */
export function machineOf(home?: Home): Machine | undefined {
  if (!settings.simd || refused) return undefined;
  if (home) {
    if (!machines.has(home)) machines.set(home, new Machine(home));
    return machines.get(home);
  }
  const created = workspace ? undefined : createHome(0, WORKSPACE_BYTES);
  if (created) workspace = new Machine(created);
  return workspace;
}

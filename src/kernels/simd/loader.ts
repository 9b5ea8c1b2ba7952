import { createHome, type Home, settings } from '../../core/memory.js';
import type { State } from '../folds/fold.js';
import { COLUMN_LENGTH, COLUMNS, WORKSPACE_BYTES } from './scratch.js';

/**
 * Writes the states of `lanes` lanes of `n` elements. `step` is the bytes between lanes or rows, and
 * for a `spaced` kernel `gap` is the bytes between the elements of one.
 */
export type SimdKernel = (
  data: number,
  lanes: number,
  n: number,
  step: number,
  state: number,
  gap: number,
) => void;

export interface FoldExports {
  /** For lanes that are contiguous. */
  along: SimdKernel;
  /** For lanes that lie side by side in contiguous rows. */
  across: SimdKernel;
}

/** A memory, with the kernels that have been bound to it so far. */
export interface Machine {
  readonly buffer: ArrayBuffer;
  readonly scratch: number;
  /** The columns that kernels write their states to. */
  readonly state: State;
  /** The exports of a binary, compiled on first use, or `undefined` where that is not allowed. */
  load<Exports>(binary: string): Exports | undefined;
}

const modules = new Map<string, WebAssembly.Module>();
const machines = new WeakMap<Home, Machine>();
let workspace: Home | undefined;
let refused = false;

/** A binary imports `memory`, and the byte after that name and its kind says whether it is shared. */
function bytesOf(binary: string, shared: boolean): Uint8Array<ArrayBuffer> {
  const hex = shared ? binary.replace('6d656d6f72790201', '6d656d6f72790203') : binary;
  return Uint8Array.from(hex.match(/../g) as string[], (byte) => Number.parseInt(byte, 16));
}

function compile(binary: string, shared: boolean): WebAssembly.Module {
  const key = shared + binary;
  if (!modules.has(key)) modules.set(key, new WebAssembly.Module(bytesOf(binary, shared)));
  return modules.get(key) as WebAssembly.Module;
}

function createMachine({ memory, scratch, shared }: Home): Machine {
  const { buffer } = memory;
  const instances = new Map<string, never>();
  return {
    buffer,
    scratch,
    state: Array.from(
      { length: COLUMNS },
      (_, column) => new Float64Array(buffer, scratch + 8 * column * COLUMN_LENGTH, COLUMN_LENGTH),
    ),
    load(binary) {
      try {
        if (!instances.has(binary))
          instances.set(
            binary,
            new WebAssembly.Instance(compile(binary, shared), { env: { memory } }).exports as never,
          );
      } catch {
        refused = true;
      }
      return instances.get(binary);
    },
  };
}

/** The machine over an array's own memory, or without `own` the common one, for callers' arrays. */
export function machineOf(own?: Home): Machine | undefined {
  if (!settings.simd || refused) return undefined;
  if (!own) workspace ??= createHome(0, WORKSPACE_BYTES);
  const home = own ?? workspace;
  if (home && !machines.has(home)) machines.set(home, createMachine(home));
  return home && machines.get(home);
}

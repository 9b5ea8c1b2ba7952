import { createWasmMemory, SCRATCH_BYTES, settings, wasmMemoryOf } from '../../core/memory.js';
import { type Workspace, workspaceOf } from '../simd/loader.js';
import type { Program } from './network-program.js';

/** A slider's twin for whole windows of finite values. */
export interface SimdWindow {
  readonly binary: string;
  /** What a sum, or a sum of squares, is divided by; or how far a quantile lies between two ranks. */
  readonly parameter?: number;
  /** Whether the mean of the sum is wanted, or the root of the variance. */
  readonly finishes?: boolean;
  /** For a kernel that runs a program. Where this gives none, the slider does the call. */
  readonly program?: () => Program | undefined;
}

/** Computes many windows a call. */
export interface WindowRunner {
  /** The most windows in a call. */
  readonly capacity: number;
  /** Where the values have to be put, unless they are read in place. */
  readonly values: Float64Array | undefined;
  readonly results: Float64Array;
  /**
   * Does `count` windows, of the values from index `from` if they are read in place. False if they
   * were not of the kind that it handles.
   */
  run(count: number, from: number): boolean;
}

type Kernel = (
  data: number,
  count: number,
  window: number,
  out: number,
  work: number,
  parameter: number,
  finishes: boolean,
) => number;

/** A wider window would need over 40 MB of scratch. */
const WIDEST = 2 ** 18;

/** Kept from call to call, and replaced by a larger one when a wider window needs it. */
let spare: Workspace | undefined;

/** A workspace with `bytes` of room before its scratch. */
function spareWorkspace(bytes: number): Workspace | undefined {
  if (!spare || spare.scratch < bytes) {
    const wasmMemory = createWasmMemory(Math.max(2 * bytes, 2 ** 18), SCRATCH_BYTES);
    spare = wasmMemory && workspaceOf(wasmMemory);
  }
  return spare;
}

/** `contiguous` is the data, where the lanes are contiguous float64 and might be read in place. */
export function windowRunner(
  { binary, parameter = 1, finishes = false, program: programOf }: SimdWindow,
  window: number,
  contiguous?: Float64Array,
): WindowRunner | undefined {
  if (!settings.simd || window > WIDEST || !workspaceOf()) return undefined;
  const program = programOf?.();
  if (programOf && !program) return undefined;
  // Each half of a call starts with a block that gives no results, so it should have several.
  const capacity = program
    ? Math.max(program.batch, 4096)
    : 2 * window * Math.max(window > 65536 ? 2 : 6, Math.floor(8192 / window));
  // Kernels write up to a window before the results, and read up to a window after the values.
  const outAt = 64 * Math.ceil(window / 8);
  const workAt = outAt + 64 * Math.ceil(capacity / 8);
  const valuesAt = workAt + (program ? program.code.byteLength + program.bytes : 64 * window);
  const wasmMemory = contiguous && valuesAt <= SCRATCH_BYTES ? wasmMemoryOf(contiguous) : undefined;
  const workspace = wasmMemory
    ? workspaceOf(wasmMemory)
    : spareWorkspace(valuesAt + 8 * (capacity + 2 * window));
  const kernel = workspace?.load<{ windows: Kernel }>(binary)?.windows;
  if (!workspace || !kernel) return undefined;
  const { buffer } = workspace;
  const base = wasmMemory ? wasmMemory.scratch : 0;
  if (program) new Uint32Array(buffer, base + workAt).set(program.code);
  const addressOf = (from: number): number =>
    wasmMemory && contiguous ? contiguous.byteOffset + 8 * from : valuesAt;
  return {
    capacity,
    values: wasmMemory ? undefined : new Float64Array(buffer, valuesAt, capacity + window - 1),
    results: new Float64Array(buffer, base + outAt, capacity),
    run: (count, from) =>
      kernel(addressOf(from), count, window, base + outAt, base + workAt, parameter, finishes) !==
      0,
  };
}

import { createHome, SCRATCH_BYTES, settings } from '../../core/memory.js';
import { type Machine, machineOf } from './loader.js';

/** A slider's twin for whole windows of finite values. */
export interface SimdWindow {
  readonly binary: string;
  /** What a sum, or a sum of squares, is divided by; or the sorted position of a quantile. */
  readonly parameter?: number;
  readonly root?: boolean;
}

/** Computes many windows a call, in a memory of its own. */
export interface WindowRunner {
  /** The most windows in a call. */
  readonly capacity: number;
  /** Where `run` takes its values from, and where it leaves its results. */
  readonly values: Float64Array;
  readonly results: Float64Array;
  /** Does `count` windows. False if the values were not of the kind that it handles. */
  run(count: number): boolean;
}

type Kernel = (
  data: number,
  count: number,
  window: number,
  out: number,
  work: number,
  parameter: number,
  root: boolean,
) => number;

/** A wider window would need over 40 MB of scratch. */
const WIDEST = 2 ** 18;

/** Kept from call to call, and replaced by a larger one when a wider window needs it. */
let machine: Machine | undefined;

export function windowRunner(
  { binary, parameter = 1, root = false }: SimdWindow,
  window: number,
): WindowRunner | undefined {
  if (!settings.simd || window > WIDEST || !machineOf()) return undefined;
  // Each half of a call starts with a block that gives no results, so it should have several.
  const capacity = 2 * window * Math.max(window > 4096 ? 2 : 4, Math.floor(2048 / window));
  // The kernel reads on to the end of the block that the last window ends in.
  const out = 8 * (capacity + 2 * window + 2);
  const work = out + 8 * capacity;
  const bytes = work + 64 * window;
  if (!machine || machine.scratch < bytes) {
    const home = createHome(Math.max(2 * bytes, 2 ** 18), SCRATCH_BYTES);
    machine = home && machineOf(home);
  }
  const kernel = machine?.load<{ windows: Kernel }>(binary)?.windows;
  if (!machine || !kernel) return undefined;
  return {
    capacity,
    values: new Float64Array(machine.buffer, 0, capacity + window - 1),
    results: new Float64Array(machine.buffer, out, capacity),
    run: (count) => kernel(0, count, window, out, work, parameter, root) !== 0,
  };
}

import { wasmMemoryOf } from '../../core/memory.js';
import { scanBinaries } from '../simd/compiled/binaries.js';
import { workspaceOf } from '../simd/loader.js';
import { BLOCKS, MOST_CONVERTED } from '../simd/scratch.js';

type Kernel = (data: number, n: number, out: number, state: number) => number;

/**
 * Writes the running sums of up to `n` values, a whole number of runs, and returns how many it has
 * done. `sums` holds the base and the start of a run, and is moved on.
 */
export function sumRuns(
  n: number,
  values: Float64Array,
  from: number,
  out: Float64Array,
  at: number,
  sums: Float64Array,
  skipNaN: boolean,
): number {
  const wasmMemory = wasmMemoryOf(values);
  const workspace = workspaceOf(wasmMemory);
  const scan = workspace?.load<{ scan: Kernel }>(scanBinaries.float64[+skipNaN])?.scan;
  if (!workspace || !scan) return 0;
  const [state] = workspace.state;
  const results = new Float64Array(
    workspace.buffer,
    workspace.scratch + BLOCKS,
    Math.min(n, MOST_CONVERTED),
  );
  if (!wasmMemory) results.set(values.subarray(from, from + results.length));
  state[0] = sums[0];
  state[1] = sums[1];
  const address = wasmMemory ? values.byteOffset + 8 * from : results.byteOffset;
  const done = scan(address, results.length, results.byteOffset, workspace.scratch);
  out.set(done < results.length ? results.subarray(0, done) : results, at);
  sums[0] = state[0];
  sums[1] = state[1];
  return done;
}

/**
 * Finishes states where SIMD kernels have left them. With lanes of a few elements, that is most of
 * the work. Each function gives false where it has done nothing, and JavaScript has to.
 */
import { finishBinaries, narrowBinaries } from './compiled/binaries.js';
import { workspaceOfColumn } from './loader.js';

/** Fewer lanes than this do not repay the call. */
const LEAST_LANES = 64;

type Exports = Record<string, (...numbers: number[]) => number>;

function run(
  binary: string,
  name: string,
  columns: Float64Array[],
  lanes: number,
  rest: number[],
): boolean {
  const workspace = lanes < LEAST_LANES ? undefined : workspaceOfColumn(columns[0]);
  if (!workspace || columns.some(({ buffer }) => buffer !== workspace.buffer)) return false;
  const addresses = columns.map(({ byteOffset }) => byteOffset);
  return workspace.load<Exports>(binary)?.[name](...addresses, lanes, ...rest) === 1;
}

/** Leaves results in the first of the columns: see assembly/folds/finish.ts. */
export function finishInPlace(
  name: 'divide' | 'spread' | 'fillEmpty',
  columns: Float64Array[],
  lanes: number,
  ...rest: number[]
): boolean {
  return run(finishBinaries.float64[0], name, columns, lanes, rest);
}

/** Leaves elements of another dtype at the start of the first of the columns: see assembly/narrow.ts. */
export function narrowInPlace(
  name: 'float32' | 'integers' | 'carry' | 'joinWords',
  columns: Float64Array[],
  lanes: number,
  ...rest: number[]
): boolean {
  return run(narrowBinaries.float64[0], name, columns, lanes, rest);
}

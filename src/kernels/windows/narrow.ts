import { rangeOf } from '../../core/cast.js';
import { type DType, sizeOf } from '../../core/dtypes.js';
import { narrowBinaries } from '../simd/compiled/binaries.js';
import type { Workspace } from '../simd/loader.js';

interface Exports {
  float32(address: number, n: number): number;
  integers(address: number, n: number, size: number, lowest: number, highest: number): number;
}

/** The kernel converts whole numbers up to this size. */
const LARGEST = 2 ** 51 - 1;

/**
 * A function that converts the first `n` float64 values at `address` to `dtype`, where they lie. It
 * returns false, with the values as they were, if storing one of them takes more than that.
 */
export function narrowerOf(
  workspace: Workspace,
  address: number,
  dtype: DType,
): (n: number) => boolean {
  if (dtype === 'float64') return () => true;
  const kernels = dtype !== 'generic' && workspace.load<Exports>(narrowBinaries.float64[0]);
  if (!kernels) return () => false;
  const [lowest, beyond] = dtype === 'bool' ? [0, 2] : rangeOf(dtype);
  const range = [Math.max(lowest, -LARGEST), Math.min(beyond - 1, LARGEST)] as const;
  if (dtype === 'float32') return (n) => kernels.float32(address, n) !== 0;
  return (n) => kernels.integers(address, n, sizeOf(dtype), ...range) !== 0;
}

import { isBig } from '../../core/dtypes.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { wideMethod } from '../../dispatch/reduce/folds/wide.js';
import { exactExtreme, extremeFold, type Sign } from '../../kernels/folds/extreme.js';
import type { Binaries } from '../../kernels/folds/fold.js';
import { wideExtreme } from '../../kernels/folds/wide/extreme.js';
import { binariesFor, type WideBinaries } from '../../kernels/folds/wide/fold.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import {
  maxBinaries,
  minBinaries,
  wideMaxBinaries,
  wideMinBinaries,
} from '../../kernels/simd/compiled/binaries.js';
import type { Reduction } from '../types.js';

function defineExtreme(
  name: string,
  sign: Sign,
  simd: Binaries,
  wide: WideBinaries,
): Reduction<'same'> {
  const fold = extremeFold(sign, simd);
  return defineReduction({
    name,
    output: 'same',
    mergeable: true,
    numeric: true,
    builtIn: ({ dtype }) =>
      isBig(dtype)
        ? wideMethod(wideExtreme(sign, binariesFor(dtype, wide)), reducerOf(exactExtreme(sign)))
        : fold,
  });
}

/**
 * The smallest, with NaN and signed zeros as in `Math.min`. An empty lane gives NaN.
 *
 * @example
 * min([[3, 9], [4, 1]], { dim: 1 }).toArray(); // => [3, 1]
 * @throws {RangeError} For an empty lane with an integer result, or a dimension out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const min: Reduction<'same'> = /* @__PURE__ */ defineExtreme(
  'min',
  -1,
  minBinaries,
  wideMinBinaries,
);

/**
 * The largest, with NaN and signed zeros as in `Math.max`. An empty lane gives NaN.
 *
 * @example
 * max([[3, 9], [4, 1]], { dim: 1 }).toArray(); // => [9, 4]
 * @throws {RangeError} For an empty lane with an integer result, or a dimension out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const max: Reduction<'same'> = /* @__PURE__ */ defineExtreme(
  'max',
  1,
  maxBinaries,
  wideMaxBinaries,
);

import { checkNonNegative } from '../../core/checks.js';
import { isBig } from '../../core/dtypes.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { exactMethod } from '../../dispatch/reduce/folds/exact.js';
import { fastExactSpread } from '../../kernels/folds/exact.js';
import { exactSpread, spreadFold, weightedSpreadFold } from '../../kernels/folds/moments.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction, WeightOptions } from '../types.js';

/** The option of the variance and the standard deviation. */
export interface SpreadOptions {
  /** Subtracted from the count in the divisor: 1 (the default) for a sample, 0 for a population. */
  correction?: number | undefined;
}

type Spread = Reduction<'float', [], SpreadOptions & WeightOptions, [correction: number]>;

function defineSpread(name: string, root: boolean): Spread {
  return defineReduction({
    name,
    output: 'float',
    mergeable: true,
    numeric: true,
    options: { correction: checkNonNegative },
    defaults: { correction: 1 },
    weighted: true,
    builtIn({ dtype, options }) {
      const correction = options.correction as number;
      if (options.weights) return weightedSpreadFold(correction, root);
      if (!isBig(dtype)) return spreadFold(correction, root);
      return exactMethod(
        reducerOf(exactSpread(correction, root)),
        fastExactSpread(correction, root),
      );
    },
  });
}

/**
 * The variance: exactly 0 for equal values, and NaN for `correction` or fewer values.
 *
 * @example
 * variance([1, 3, 5]).get(); // => 4
 * @throws {RangeError} For a negative `correction`, a negative, infinite or NaN weight, or a dimension out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const variance: Spread = /* @__PURE__ */ defineSpread('variance', false);

/**
 * The standard deviation: the square root of `variance`.
 *
 * @example
 * stdev([2, 6], { correction: 0 }).get(); // => 2
 * @throws {RangeError} For a negative `correction`, a negative, infinite or NaN weight, or a dimension out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const stdev: Spread = /* @__PURE__ */ defineSpread('stdev', true);

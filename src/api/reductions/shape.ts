import { checkBoolean } from '../../core/checks.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { shapeFold } from '../../kernels/folds/moments.js';
import type { Reduction } from '../types.js';

/** The option of the skewness and the kurtosis. */
export interface BiasOptions {
  /** `false` corrects for the size of a sample. By default the moments are those of a population. */
  bias?: boolean | undefined;
}

type OfShape = Reduction<'float', [], BiasOptions, [bias: boolean]>;

/** A moment over the power of the variance that makes it a pure number. NaN where float64 has run out. */
function standardized(moment: number, scale: number): number {
  return scale > 1e-300 && scale < Infinity && Number.isFinite(moment) ? moment / scale : NaN;
}

/**
 * The skewness, as SciPy's `skew` has it. NaN for equal values.
 *
 * @example
 * skewness([0, 0, 0, 0, 5]).get(); // => 1.5
 * @throws {RangeError} If a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const skewness: OfShape = /* @__PURE__ */ defineReduction({
  name: 'skewness',
  output: 'float',
  mergeable: true,
  numeric: true,
  options: { bias: checkBoolean },
  defaults: { bias: true },
  builtIn: ({ options: { bias } }) =>
    shapeFold({ name: 'skewness', parameter: Number(bias) }, (n, second, third) => {
      const biased = standardized(third, second * Math.sqrt(second));
      return bias || n < 3 ? biased : (biased * Math.sqrt(n * (n - 1))) / (n - 2);
    }),
});

/**
 * The excess kurtosis, which is 0 for a normal distribution, as SciPy has it. NaN for equal values.
 *
 * @example
 * kurtosis([0, 0, 0, 0, 5]).get(); // => 0.25
 * @throws {RangeError} If a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const kurtosis: OfShape = /* @__PURE__ */ defineReduction({
  name: 'kurtosis',
  output: 'float',
  mergeable: true,
  numeric: true,
  options: { bias: checkBoolean },
  defaults: { bias: true },
  builtIn: ({ options: { bias } }) =>
    shapeFold({ name: 'kurtosis', parameter: Number(bias) }, (n, second, _third, fourth) => {
      const biased = standardized(fourth, second * second) - 3;
      return bias || n < 4 ? biased : (((n + 1) * biased + 6) * (n - 1)) / ((n - 2) * (n - 3));
    }),
});

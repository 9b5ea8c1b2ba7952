import { checkBoolean, numberCheck } from '../../core/checks.js';
import type { SeriesCall } from '../../dispatch/series/call.js';
import { defineSeries } from '../../dispatch/series/define.js';
import { type DecaySpec, decayingKernel } from '../../kernels/windows/decaying.js';
import type { SeriesWithOptions } from './types.js';

/** The options of `ewMean`. Exactly one of `alpha`, `span` and `halfLife` says how fast the weights fall. */
export type DecayOptions = (
  | { alpha: number; span?: undefined; halfLife?: undefined }
  | { alpha?: undefined; span: number; halfLife?: undefined }
  | { alpha?: undefined; span?: undefined; halfLife: number }
) & {
  /** With `false`, a result is `alpha` of the value and the rest of the result before. `true` by default. */
  adjust?: boolean | undefined;
};

/** The options of `ewVariance` and `ewStdev`. */
export type DecayingSpreadOptions = DecayOptions & {
  /** Leave out the correction for the effective number of values. */
  bias?: boolean | undefined;
};

function alphaOf({ caller, options }: SeriesCall): number {
  const given = ['alpha', 'span', 'halfLife'].filter((name) => name in options);
  if (given.length !== 1) {
    throw new TypeError(
      `${caller}: options must have exactly one of alpha, span and halfLife; got ${given.join(' and ') || 'none'}`,
    );
  }
  const value = options[given[0]] as number;
  if (given[0] === 'alpha') return value;
  return given[0] === 'span' ? 2 / (value + 1) : -Math.expm1(-Math.LN2 / value);
}

function defineDecaying<Signature>(name: string, statistic: DecaySpec['statistic']): Signature {
  return defineSeries({
    name,
    output: 'float',
    options: {
      alpha: numberCheck('a number above 0, up to 1', (alpha) => alpha > 0 && alpha <= 1),
      span: numberCheck('a finite number, 1 or more', (span) => span >= 1 && span < Infinity),
      halfLife: numberCheck('a finite number above 0', (steps) => steps > 0 && steps < Infinity),
      adjust: checkBoolean,
      ...(statistic !== 'mean' && { bias: checkBoolean }),
    },
    kernel(call) {
      const { adjust = true, bias = false } = call.options as DecayingSpreadOptions;
      return decayingKernel({ statistic, alpha: alphaOf(call), adjust, bias });
    },
  });
}

/**
 * The running mean along the last dimension, with weights that fall by the share `alpha` at each step back.
 * With `skipNaN` it is pandas's `ewm().mean()`.
 *
 * @example
 * ewMean([3, 6, 12], { alpha: 0.5 }).toArray(); // => [3, 5, 9]
 * @throws {RangeError} If `alpha`, `span` or `halfLife` is out of range.
 * @throws {TypeError} Unless exactly one of them is given; for an unknown option, or a string among the elements.
 */
export const ewMean: SeriesWithOptions<DecayOptions> = /* @__PURE__ */ defineDecaying(
  'ewMean',
  'mean',
);

/**
 * The running variance with the weights of `ewMean`. Unless `bias` is set, that of one value is NaN.
 *
 * @example
 * ewVariance([2, 6], { span: 3, adjust: false }).toArray(); // => [NaN, 8]
 * @throws {RangeError} If `alpha`, `span` or `halfLife` is out of range.
 * @throws {TypeError} Unless exactly one of them is given; for an unknown option, or a string among the elements.
 */
export const ewVariance: SeriesWithOptions<DecayingSpreadOptions> = /* @__PURE__ */ defineDecaying(
  'ewVariance',
  'variance',
);

/**
 * The root of `ewVariance`.
 *
 * @example
 * ewStdev([2, 6], { alpha: 0.5, adjust: false, bias: true }).toArray(); // => [0, 2]
 * @throws {RangeError} If `alpha`, `span` or `halfLife` is out of range.
 * @throws {TypeError} Unless exactly one of them is given; for an unknown option, or a string among the elements.
 */
export const ewStdev: SeriesWithOptions<DecayingSpreadOptions> = /* @__PURE__ */ defineDecaying(
  'ewStdev',
  'stdev',
);

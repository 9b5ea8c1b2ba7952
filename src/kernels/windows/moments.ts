/**
 * Variances, covariances and correlations, by Welford's update and Chan, Golub and LeVeque's merge.
 * A mean is a center plus a shift, so a deviation from it keeps its digits however far from zero it lies.
 */
import { type DType, isBig } from '../../core/dtypes.js';
import { correlationOf, exactSpread, spreadOf } from '../folds/moments.js';
import { exactKernel } from './exact.js';
import { fastSlider, type List, type SeriesKernel } from './slider.js';
import { addCompensated } from './sums.js';
import { kernelOf } from './two-blocks.js';

/** The fields of a variable. The count is NaN once a value that is not finite has taken part, and so is the result. */
const COUNT = 0;
const CENTER = 1;
const SHIFT = 2;
/** The squared deviations from the mean, in the two fields of a compensated sum. */
const SQUARES = 3;
const VARIABLE = 5;
/** A state of pairs has two variables, and then the products of their deviations. */
const PRODUCTS = 10;
const PAIR = 12;

/** Writes to `to` the variable `from` with a value more, and gives that value's distance from the earlier mean. */
function addValue(states: List<number>, to: number, from: number, x: number): number {
  const count = states[from + COUNT] + (x - x + 1);
  const center = states[from + CENTER];
  const deviation = x - center - states[from + SHIFT];
  const pull = deviation * (1 / count);
  const shift = states[from + SHIFT] + pull;
  states[to + COUNT] = count;
  states[to + CENTER] = center + shift;
  states[to + SHIFT] = shift - (center + shift - center);
  addCompensated(states, to + SQUARES, from + SQUARES, deviation * (deviation - pull));
  return deviation;
}

function repeat(states: List<number>, to: number, fields: number): void {
  for (let at = to; at < to + fields; at++) states[at] = states[at - fields];
}

function gapBetween(states: List<number>, a: number, b: number): number {
  return states[b + CENTER] - states[a + CENTER] + (states[b + SHIFT] - states[a + SHIFT]);
}

/** The squared deviations of two parts of a variable together. `weight` is that of the gap between their means. */
function squaresOf(states: List<number>, a: number, b: number, weight: number): number {
  const gap = gapBetween(states, a, b);
  const squares = states[a + SQUARES] + states[b + SQUARES] + gap * (gap * weight);
  // With a count that is a number, squares that are NaN can only come from overflow.
  return Number.isNaN(squares) ? Infinity : squares;
}

/** The least count that has a variance. */
const fewestFor = (correction: number): number => Math.floor(correction) + 1;

/** The variance, or its root. */
export function spreadKernel(
  correction: number,
  root: boolean,
  dtype: DType,
): SeriesKernel<unknown> {
  const fewest = fewestFor(correction);
  if (isBig(dtype)) {
    const fast = fastSlider('exactVariance', [root], correction);
    return exactKernel(exactSpread(correction, root), dtype, fast, fewest);
  }
  return kernelOf({
    fewest,
    fast: fastSlider('variance', [root], correction),
    empty: Array(VARIABLE).fill(0),
    scan(states, start, { valid, values }, first, end, step) {
      for (let i = first, to = start + VARIABLE; i !== end; i += step, to += VARIABLE) {
        if (valid[i]) addValue(states, to, to - VARIABLE, values[i]);
        else repeat(states, to, VARIABLE);
      }
    },
    join(states, suffix, step, results, first, end) {
      for (let i = first, a = suffix, b = VARIABLE; i < end; i++, a += step, b += VARIABLE) {
        const count = states[a + COUNT] + states[b + COUNT];
        const squares = squaresOf(states, a, b, (states[a + COUNT] * states[b + COUNT]) / count);
        results[i] = spreadOf(squares, count, correction, root);
      }
    },
  });
}

/** A sum of squares below this has fewer than ten digits left. */
const LEAST_SQUARES = 2 ** -1040;

/** The covariance of pairs, or their correlation. */
export function covarianceKernel(correction: number, correlates: boolean): SeriesKernel {
  return kernelOf({
    fewest: fewestFor(correction),
    fast: fastSlider('covariance', [correlates], correction),
    empty: Array(PAIR).fill(0),
    scan(states, start, { valid, values, others }, first, end, step) {
      for (let i = first, to = start + PAIR; i !== end; i += step, to += PAIR) {
        if (!valid[i]) {
          repeat(states, to, PAIR);
          continue;
        }
        const x = addValue(states, to, to - PAIR, values[i]);
        const y = addValue(states, to + VARIABLE, to - PAIR + VARIABLE, others[i]);
        const product = x * (y - y / states[to + VARIABLE + COUNT]);
        addCompensated(states, to + PRODUCTS, to - PAIR + PRODUCTS, product);
      }
    },
    join(states, suffix, step, results, first, end) {
      for (let i = first, a = suffix, b = PAIR; i < end; i++, a += step, b += PAIR) {
        const count = states[a + COUNT] + states[b + COUNT];
        const weight = (states[a + COUNT] * states[b + COUNT]) / count;
        const gapY = gapBetween(states, a + VARIABLE, b + VARIABLE);
        const between = gapBetween(states, a, b) * (gapY * weight);
        const products = states[a + PRODUCTS] + states[b + PRODUCTS] + between;
        const squaresAt = (field: number): number =>
          squaresOf(states, a + field, b + field, weight);
        results[i] = correlates
          ? correlationOf(products, squaresAt(0), squaresAt(VARIABLE), LEAST_SQUARES)
          : spreadOf(products, count, correction, false);
      }
    },
  });
}

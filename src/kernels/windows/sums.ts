/** Sums, means and extremes. */
import type { Sign } from '../folds/extreme.js';
import { meanOfScaled, SHRINK } from '../folds/sum.js';
import { fastSlider, type List, type SeriesKernel } from './slider.js';
import { kernelOf, type Statistic } from './two-blocks.js';

/**
 * Adds a term to the sum in the field `from`, and writes it to `to`. The field after each has what
 * rounding has left out, after Kahan, so the error does not grow with the number of terms.
 */
export function addCompensated(states: List<number>, to: number, from: number, term: number): void {
  const before = states[from];
  const whole = term + states[from + 1];
  const sum = before + whole;
  states[to] = sum;
  states[to + 1] = Number.isFinite(sum) ? whole - (sum - before) : 0;
}

/** As in `sumFold`, the sum follows the count, and is kept scaled down too, in the field `scaled`. */
function sumJoiner(divides: boolean, scaled: number, fields: number): Statistic['join'] {
  return (states, suffix, step, results, first, end) => {
    for (let i = first, a = suffix, b = fields; i < end; i++, a += step, b += fields) {
      const count = states[a] + states[b];
      const sum = states[a + 1] + states[b + 1];
      results[i] = divides ? sum / count : sum;
      if (Number.isFinite(sum)) continue;
      const small = states[a + scaled] + states[b + scaled];
      results[i] = divides ? meanOfScaled(small, count) : small / SHRINK;
    }
  };
}

/** The sum of a window, or its mean. */
export function sumKernel(divides: boolean): SeriesKernel {
  return kernelOf({
    fast: fastSlider('sum', [divides]),
    empty: [0, 0, 0],
    scan(states, start, { valid, values }, first, end, step) {
      let count = states[start];
      let sum = states[start + 1];
      let scaled = states[start + 2];
      for (let i = first, to = start + 3; i !== end; i += step) {
        const x = valid[i] ? values[i] : 0;
        states[to++] = count += valid[i];
        states[to++] = sum += x;
        states[to++] = scaled += x * SHRINK;
      }
    },
    join: sumJoiner(divides, 2, 3),
  });
}

/** The same for a stream that has no end. */
export function compensatedSumKernel(divides: boolean): SeriesKernel {
  return kernelOf({
    empty: [0, 0, 0, 0, 0],
    scan(states, start, { valid, values }, first, end, step) {
      for (let i = first, from = start; i !== end; i += step, from += 5) {
        const x = valid[i] ? values[i] : 0;
        states[from + 5] = states[from] + valid[i];
        addCompensated(states, from + 6, from + 1, x);
        addCompensated(states, from + 8, from + 3, x * SHRINK);
      }
    },
    join: sumJoiner(divides, 3, 5),
  });
}

/** The maximum, or with the sign -1 the minimum. */
export function extremeKernel(sign: Sign): SeriesKernel {
  return kernelOf({
    fewest: 1,
    fast: fastSlider('extreme', [], sign),
    empty: [0, -Infinity],
    scan(states, start, { valid, values }, first, end, step) {
      let count = states[start];
      let best = states[start + 1];
      for (let i = first, to = start + 2; i !== end; i += step) {
        if (valid[i]) best = Math.max(best, sign * values[i]);
        states[to++] = count += valid[i];
        states[to++] = best;
      }
    },
    join(states, suffix, step, results, first, end) {
      for (let i = first, a = suffix, b = 2; i < end; i++, a += step, b += 2)
        results[i] = sign * Math.max(states[a + 1], states[b + 1]);
    },
  });
}

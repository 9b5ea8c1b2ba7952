/** Running sums and products of floats. */
import { fastSlider, type List, type Samples, type SeriesKernel, type Slider } from './slider.js';

/** A running sum starts afresh after this many positions, which bounds its rounding error. */
const RUN = 256;
/**
 * From this size a base can decide whether a sum overflows, so each value is a run of its own. That
 * also keeps an infinite base from meeting a run that has overflowed the other way.
 */
const HUGE = 2 ** 969;

/**
 * The sum so far: a base, which is the last result of the run before, plus the sum of the current run.
 * A run starts from what rounding left out of the base, so no error builds up, and the sum of values
 * that are not negative never falls.
 */
class RunningSum implements Slider {
  #base = 0;
  #run = 0;
  #length = 0;

  reset(): void {
    this.#base = this.#run = this.#length = 0;
  }

  push({ valid, values }: Samples, n: number, results: List<number>): void {
    let base = +this.#base;
    let run = +this.#run;
    let length = this.#length;
    for (let i = 0; i < n; i++) {
      if (valid[i]) run += values[i];
      const total = base + run;
      results[i] = total;
      if (++length < RUN && !(Math.abs(base) >= HUGE)) continue;
      // Taking the larger part from the total is exact, and cannot overflow.
      const lost = Math.abs(base) < Math.abs(run) ? base - (total - run) : run - (total - base);
      run = Number.isFinite(total) ? lost : 0;
      base = total;
      length = 0;
    }
    [this.#base, this.#run, this.#length] = [base, run, length];
  }
}

/** An infinite product of finite values is an overflow, which a zero ends. */
class RunningProduct implements Slider {
  #product = 1;
  #areFinite = true;

  reset(): void {
    this.#product = 1;
    this.#areFinite = true;
  }

  push({ valid, values }: Samples, n: number, results: List<number>): void {
    for (let i = 0; i < n; i++) {
      const x = valid[i] ? values[i] : 1;
      this.#areFinite &&= Number.isFinite(x);
      if (x === 0 && this.#areFinite) this.#product = Math.sign(this.#product);
      this.#product *= x;
      results[i] = this.#product;
    }
  }
}

export function runningSumKernel(): SeriesKernel {
  return { fast: fastSlider('sum'), slider: () => new RunningSum() };
}

export function runningProductKernel(): SeriesKernel {
  return { fast: fastSlider('product'), slider: () => new RunningProduct() };
}

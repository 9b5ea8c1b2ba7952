import type { Sign } from '../folds/extreme.js';
import { larger } from './moving-extreme.js';
import type { FloatKernel, Slider } from './slider.js';

/** A running sum starts afresh after this many values, which bounds its rounding error. */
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
  readonly #skipNaN: boolean;
  /** The base, and the sum of the run. */
  readonly #sums = new Float64Array(2);
  #length = 0;

  constructor(skipNaN: boolean) {
    this.#skipNaN = skipNaN;
  }

  reset(): void {
    this.#sums[0] = this.#sums[1] = this.#length = 0;
  }

  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void {
    const skipNaN = this.#skipNaN;
    const sums = this.#sums;
    for (let i = 0; i < n; ) {
      const base = sums[0];
      const length = Math.abs(base) >= HUGE ? 1 : RUN;
      const end = Math.min(n, i + length - this.#length);
      let run = sums[1];
      this.#length += end - i;
      for (; i < end; i++) {
        const value = values[from + i];
        if (!(skipNaN && Number.isNaN(value))) run += value;
        out[at + i] = base + run;
      }
      sums[1] = run;
      if (this.#length === length) this.#carry(base, run);
    }
  }

  #carry(base: number, run: number): void {
    const total = base + run;
    // Taking the larger part from the total is exact, and cannot overflow.
    const lost = Math.abs(base) < Math.abs(run) ? base - (total - run) : run - (total - base);
    this.#sums[0] = total;
    this.#sums[1] = Number.isFinite(total) ? lost : 0;
    this.#length = 0;
  }
}

class RunningProduct implements Slider {
  readonly #skipNaN: boolean;
  #product = 1;
  /** Whether all the values have been finite, so that an infinite product is an overflow. */
  #finite = true;

  constructor(skipNaN: boolean) {
    this.#skipNaN = skipNaN;
  }

  reset(): void {
    this.#product = 1;
    this.#finite = true;
  }

  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void {
    let product = +this.#product;
    for (let i = 0; i < n; i++) {
      const value = values[from + i];
      const next = product * value;
      product = Number.isFinite(next) ? next : +this.#beyondFinite(product, value);
      out[at + i] = product;
    }
    this.#product = product;
  }

  #beyondFinite(product: number, value: number): number {
    if (this.#skipNaN && Number.isNaN(value)) return product;
    this.#finite &&= Number.isFinite(value);
    return (value === 0 && this.#finite ? Math.sign(product) : product) * value;
  }
}

export class RunningExtreme implements Slider {
  readonly #skipNaN: boolean;
  readonly #sign: Sign;
  #best = -Infinity;

  constructor(skipNaN: boolean, sign: Sign) {
    this.#skipNaN = skipNaN;
    this.#sign = sign;
  }

  reset(): void {
    this.#best = this.#skipNaN ? NaN : -Infinity;
  }

  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void {
    const sign = +this.#sign;
    let best = +this.#best;
    for (let i = 0; i < n; i++) {
      best = larger(best, sign * values[from + i], this.#skipNaN);
      out[at + i] = sign * best;
    }
    this.#best = best;
  }
}

export function runningSumKernel(skipNaN: boolean): FloatKernel {
  return { slider: () => new RunningSum(skipNaN), fast: { name: 'sum' } };
}

export function runningProductKernel(skipNaN: boolean): FloatKernel {
  return { slider: () => new RunningProduct(skipNaN), fast: { name: 'product' } };
}

export function runningExtremeKernel(skipNaN: boolean, sign: Sign): FloatKernel {
  return {
    slider: () => new RunningExtreme(skipNaN, sign),
    fast: { name: 'extreme', parameters: [sign] },
  };
}

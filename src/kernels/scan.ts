import type { Sign } from './extreme.js';
import { larger } from './moving-extreme.js';
import type { Slider } from './slider.js';

/** A running sum starts afresh after this many values, which bounds its rounding error. */
const RUN = 256;

/** The sum so far: that of the current run, on a compensated sum of the runs before it. */
export class RunningSum implements Slider {
  readonly #skipNaN: boolean;
  #base = 0;
  /** What rounding has left out of the base. */
  #lost = 0;
  #run = 0;
  #length = 0;

  constructor(skipNaN: boolean) {
    this.#skipNaN = skipNaN;
  }

  reset(): void {
    this.#base = this.#lost = this.#run = this.#length = 0;
  }

  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void {
    const skipNaN = this.#skipNaN;
    for (let i = 0; i < n; ) {
      if (this.#length === RUN) this.#carry();
      const end = Math.min(n, i + RUN - this.#length);
      const base = +this.#base;
      let run = +this.#run;
      this.#length += end - i;
      // Four at a time, which V8 runs four times as fast.
      for (; i + 4 <= end && !skipNaN; i += 4) {
        const first = run + values[from + i];
        const second = first + values[from + i + 1];
        const third = second + values[from + i + 2];
        run = third + values[from + i + 3];
        out[at + i] = base + first;
        out[at + i + 1] = base + second;
        out[at + i + 2] = base + third;
        out[at + i + 3] = base + run;
      }
      for (; i < end; i++) {
        const value = values[from + i];
        if (!(skipNaN && Number.isNaN(value))) run += value;
        out[at + i] = base + run;
      }
      this.#run = run;
    }
  }

  #carry(): void {
    const addend = this.#run + this.#lost;
    const total = this.#base + addend;
    const absorbed = total - this.#base;
    this.#lost = Number.isFinite(total) ? this.#base - (total - absorbed) + (addend - absorbed) : 0;
    this.#base = total;
    this.#run = this.#length = 0;
  }
}

export class RunningProduct implements Slider {
  readonly #skipNaN: boolean;
  #product = 1;

  constructor(skipNaN: boolean) {
    this.#skipNaN = skipNaN;
  }

  reset(): void {
    this.#product = 1;
  }

  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void {
    let product = +this.#product;
    for (let i = 0; i < n; i++) {
      const value = values[from + i];
      if (!(this.#skipNaN && Number.isNaN(value))) product *= value;
      out[at + i] = product;
    }
    this.#product = product;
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

import type { Sign } from '../folds/extreme.js';
import { type FloatKernel, TwoBlocks, type WindowSpec } from './slider.js';

/** `Math.max`, except that with `skipNaN` a NaN stands for no value. */
export function larger(a: number, b: number, skipNaN: boolean): number {
  if (b < a) return a;
  if (skipNaN && (Number.isNaN(a) || Number.isNaN(b))) return Number.isNaN(a) ? b : a;
  return Math.max(a, b);
}

/** The maximum of a window, or with the sign -1 its minimum. */
export class MovingExtreme extends TwoBlocks {
  readonly #sign: Sign;
  readonly #none = this.skipNaN ? NaN : -Infinity;
  readonly #bests = this.allocateField();
  #best = -Infinity;

  constructor(spec: WindowSpec, sign: Sign) {
    super(spec);
    this.#sign = sign;
  }

  protected extendPrefix(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
  ): void {
    const { block, filled, skipNaN } = this;
    const sign = +this.#sign;
    const bests = this.#bests;
    let best = +this.#best;
    for (let i = 0; i < n; i++) {
      const value = sign * values[from + i];
      block[filled + i] = value;
      best = larger(best, value, skipNaN);
      out[at + i] = sign * larger(best, bests[filled + i + 1], skipNaN);
    }
    this.#best = best;
  }

  protected computeSuffixes(): void {
    const { block, skipNaN } = this;
    const bests = this.#bests;
    for (let i = this.window - 1, best = this.#none; i > 0; i--) {
      best = larger(best, block[i], skipNaN);
      bests[i] = best;
    }
  }

  protected clearPrefix(): void {
    this.#best = this.#none;
  }

  protected clearSuffixes(): void {
    for (let i = 0; i <= this.window; i++) this.#bests[i] = this.#none;
  }
}

export function movingExtremeKernel(spec: WindowSpec, sign: Sign): FloatKernel {
  return {
    slider: () => new MovingExtreme(spec, sign),
    fast: { name: 'extreme', parameters: [sign] },
  };
}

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
  #best = -Infinity;

  constructor(spec: WindowSpec, sign: Sign) {
    super(spec, 2);
    this.#sign = sign;
  }

  protected clear(): void {
    this.#best = this.skipNaN ? NaN : -Infinity;
  }

  protected add(value: number): void {
    this.#best = larger(this.#best, this.#sign * value, this.skipNaN);
  }

  protected save(at: number): void {
    this.slots[at] = this.#best;
  }

  protected join(at: number): number {
    return this.#sign * larger(this.#best, this.slots[at], this.skipNaN);
  }
}

export function movingExtremeKernel(spec: WindowSpec, sign: Sign): FloatKernel {
  return {
    slider: () => new MovingExtreme(spec, sign),
    fast: { name: 'extreme', parameters: [sign] },
  };
}

import { meanOfScaled, SHRINK } from '../folds/sum.js';
import { type FloatKernel, TwoBlocks, type WindowSpec } from './slider.js';

/** The sum of a window, or its mean. The fields are those of `sumFold`. */
export class MovingSum extends TwoBlocks {
  readonly #divides: boolean;
  #count = 0;
  #sum = 0;
  #scaled = 0;

  constructor(spec: WindowSpec, divides: boolean) {
    super(spec, 3);
    this.#divides = divides;
  }

  protected clear(): void {
    this.#count = this.#sum = this.#scaled = 0;
  }

  protected add(value: number): void {
    this.#count++;
    this.#sum += value;
    this.#scaled += value * SHRINK;
  }

  protected save(at: number): void {
    this.slots[at] = this.#count;
    this.slots[at + 1] = this.#sum;
    this.slots[at + 2] = this.#scaled;
  }

  protected join(at: number): number {
    const count = this.slots[at] + this.#count;
    const sum = this.slots[at + 1] + this.#sum;
    if (Number.isFinite(sum)) return this.#divides ? sum / count : sum;
    const scaled = this.slots[at + 2] + this.#scaled;
    return this.#divides ? meanOfScaled(scaled, count) : scaled / SHRINK;
  }
}

export function movingSumKernel(spec: WindowSpec, divides: boolean): FloatKernel {
  return {
    slider: () => new MovingSum(spec, divides),
    fast: { name: 'sum', parameters: [divides] },
  };
}

import { meanOfScaled, SHRINK } from '../folds/sum.js';
import { type FloatKernel, TwoBlocks, type WindowSpec } from './slider.js';

/** The sum of a window, or its mean. The fields are those of `sumFold`. */
export class MovingSum extends TwoBlocks {
  readonly #divides: boolean;
  readonly #counts = this.allocateField();
  readonly #sums = this.allocateField();
  readonly #scaledSums = this.allocateField();
  #count = 0;
  #sum = 0;
  #scaled = 0;

  constructor(spec: WindowSpec, divides: boolean) {
    super(spec);
    this.#divides = divides;
  }

  protected extendPrefix(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
  ): void {
    const { block, filled, skipNaN } = this;
    const counts = this.#counts;
    const sums = this.#sums;
    const divides = this.#divides;
    let count = this.#count;
    let sum = +this.#sum;
    let scaled = +this.#scaled;
    for (let i = 0; i < n; i++) {
      const value = values[from + i];
      const suffix = filled + i + 1;
      block[suffix - 1] = value;
      if (!(skipNaN && Number.isNaN(value))) {
        count++;
        sum += value;
        scaled += value * SHRINK;
      }
      const total = sums[suffix] + sum;
      if (Number.isFinite(total)) {
        out[at + i] = divides ? total / (counts[suffix] + count) : total;
      } else {
        const small = this.#scaledSums[suffix] + scaled;
        out[at + i] = divides ? meanOfScaled(small, counts[suffix] + count) : small / SHRINK;
      }
    }
    this.#count = count;
    this.#sum = sum;
    this.#scaled = scaled;
  }

  protected computeSuffixes(): void {
    const { block, skipNaN } = this;
    const counts = this.#counts;
    const sums = this.#sums;
    const scaledSums = this.#scaledSums;
    for (let i = this.window - 1, count = 0, sum = 0, scaled = 0; i > 0; i--) {
      const value = block[i];
      if (!(skipNaN && Number.isNaN(value))) {
        count++;
        sum += value;
        scaled += value * SHRINK;
      }
      counts[i] = count;
      sums[i] = sum;
      scaledSums[i] = scaled;
    }
  }

  protected clearPrefix(): void {
    this.#count = 0;
    this.#sum = 0;
    this.#scaled = 0;
  }

  protected clearSuffixes(): void {
    for (let i = 0; i < this.window; i++) this.#counts[i] = this.#sums[i] = this.#scaledSums[i] = 0;
  }
}

export function movingSumKernel(spec: WindowSpec, divides: boolean): FloatKernel {
  return {
    slider: () => new MovingSum(spec, divides),
    fast: { name: divides ? 'mean' : 'sum' },
  };
}

import { spreadOf } from '../folds/moments.js';
import { Total, Variable } from './moving-spread.js';
import { type FloatKernel, TwoBlocks, type WindowSpec } from './slider.js';

/** NaN where an input is constant, or its squares have overflowed. */
function correlationOf(products: number, squaresA: number, squaresB: number): number {
  // One root gives exactly 1 for equal inputs, but the product under it may be out of range.
  const both = squaresA * squaresB;
  const scale =
    both > 1e-300 && both < Infinity ? Math.sqrt(both) : Math.sqrt(squaresA) * Math.sqrt(squaresB);
  return scale > 0 && scale < Infinity ? Math.max(-1, Math.min(products / scale, 1)) : NaN;
}

/** The covariance of a window of pairs, or their correlation. A pair is skipped by its first value. */
class MovingCovariance extends TwoBlocks {
  readonly #correction: number;
  readonly #correlates: boolean;
  readonly #a = new Variable();
  readonly #b = new Variable();
  readonly #products = new Total();
  /** NaN once a value that is not finite has taken part, and then so is the result. */
  #count = 0;

  constructor(spec: WindowSpec, correction: number, correlates: boolean) {
    super(spec, 8);
    this.#correction = correction;
    this.#correlates = correlates;
  }

  protected clear(): void {
    this.#count = 0;
    for (const part of [this.#a, this.#b, this.#products]) part.clear();
  }

  protected add(a: number, b: number): void {
    this.#count += Number.isFinite(a) && Number.isFinite(b) ? 1 : NaN;
    const count = this.#count;
    this.#products.add(this.#a.add(a, count) * (this.#b.add(b, count) * ((count - 1) / count)));
  }

  protected save(at: number): void {
    this.slots[at] = this.#count;
    this.slots[at + 1] = this.#products.value;
    this.#a.save(this.slots, at + 2);
    this.#b.save(this.slots, at + 5);
  }

  protected join(at: number): number {
    const { slots } = this;
    const count = slots[at] + this.#count;
    const weight = (slots[at] * this.#count) / count;
    const between = this.#a.gapFrom(slots, at + 2) * (this.#b.gapFrom(slots, at + 5) * weight);
    const products = slots[at + 1] + this.#products.value + between;
    if (!this.#correlates) return spreadOf(products, count, this.#correction, false);
    const squaresA = this.#a.squaresWith(slots, at + 2, weight);
    return correlationOf(products, squaresA, this.#b.squaresWith(slots, at + 5, weight));
  }
}

export function movingCovarianceKernel(
  spec: WindowSpec,
  correction: number,
  correlates: boolean,
): FloatKernel {
  return {
    slider: () => new MovingCovariance(spec, correction, correlates),
    fast: { name: 'covariance', parameters: [correction, correlates] },
  };
}

import { spreadOf } from '../folds/moments.js';
import { type FloatKernel, TwoBlocks, type WindowSpec } from './slider.js';

/** A sum that keeps what rounding leaves out, after Kahan, so that its error does not grow. */
class Total {
  value = 0;
  #lost = 0;

  add(term: number): void {
    const whole = term + this.#lost;
    const sum = this.value + whole;
    this.#lost = Number.isFinite(sum) ? whole - (sum - this.value) : 0;
    this.value = sum;
  }

  clear(): void {
    this.value = this.#lost = 0;
  }
}

/** The moments of some pairs. Each mean is a center, which is the first value, plus a shift. */
class Comoments {
  count = 0;
  centerA = 0;
  centerB = 0;
  shiftA = 0;
  shiftB = 0;
  readonly squaresA = new Total();
  readonly squaresB = new Total();
  readonly products = new Total();
  readonly #sumA = new Total();
  readonly #sumB = new Total();

  add(a: number, b: number): void {
    if (this.count === 0) {
      this.centerA = a;
      this.centerB = b;
    }
    const stepA = a - this.centerA - this.shiftA;
    const stepB = b - this.centerB - this.shiftB;
    const weight = this.count / ++this.count;
    this.squaresA.add(stepA * (stepA * weight));
    this.squaresB.add(stepB * (stepB * weight));
    this.products.add(stepA * (stepB * weight));
    this.#sumA.add(a - this.centerA);
    this.#sumB.add(b - this.centerB);
    this.shiftA = this.#sumA.value / this.count;
    this.shiftB = this.#sumB.value / this.count;
  }

  clear(): void {
    this.count = this.shiftA = this.shiftB = 0;
    for (const total of [this.squaresA, this.squaresB, this.products, this.#sumA, this.#sumB])
      total.clear();
  }
}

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
  readonly #otherBlock = this.allocateField();
  readonly #prefix = new Comoments();
  readonly #suffix = new Comoments();
  readonly #counts = this.allocateField();
  readonly #shiftsA = this.allocateField();
  readonly #shiftsB = this.allocateField();
  readonly #squaresA = this.allocateField();
  readonly #squaresB = this.allocateField();
  readonly #products = this.allocateField();
  /** For how many more results an infinity, or a NaN that counts, is in the window. */
  #resultsSpoiled = 0;

  constructor(spec: WindowSpec, correction: number, correlates: boolean) {
    super(spec);
    this.#correction = correction;
    this.#correlates = correlates;
  }

  protected extendPrefix(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
    others = values,
  ): void {
    for (let i = 0; i < n; i++) {
      const a = values[from + i];
      const b = others[from + i];
      this.block[this.filled + i] = a;
      this.#otherBlock[this.filled + i] = b;
      if (Number.isFinite(a) && Number.isFinite(b)) this.#prefix.add(a, b);
      else if (!(this.skipNaN && Number.isNaN(a))) this.#resultsSpoiled = this.window;
      out[at + i] = this.#resultsSpoiled > 0 ? NaN : this.#joinWith(this.filled + i + 1);
      if (this.#resultsSpoiled > 0) this.#resultsSpoiled--;
    }
  }

  /** The result for the prefix and the suffix numbered `i`, by Chan, Golub and LeVeque's update. */
  #joinWith(i: number): number {
    const prefix = this.#prefix;
    const count = this.#counts[i] + prefix.count;
    let products = this.#products[i] + prefix.products.value;
    let squaresA = this.#squaresA[i] + prefix.squaresA.value;
    let squaresB = this.#squaresB[i] + prefix.squaresB.value;
    const weight = (this.#counts[i] * prefix.count) / count;
    if (weight > 0) {
      const gapA = prefix.centerA - this.#suffix.centerA + (prefix.shiftA - this.#shiftsA[i]);
      const gapB = prefix.centerB - this.#suffix.centerB + (prefix.shiftB - this.#shiftsB[i]);
      products += gapA * (gapB * weight);
      squaresA += gapA * (gapA * weight);
      squaresB += gapB * (gapB * weight);
    }
    return this.#correlates
      ? correlationOf(products, squaresA, squaresB)
      : spreadOf(products, count, this.#correction, false);
  }

  protected computeSuffixes(): void {
    const suffix = this.#suffix;
    suffix.clear();
    for (let i = this.window - 1; i > 0; i--) {
      const a = this.block[i];
      const b = this.#otherBlock[i];
      if (Number.isFinite(a) && Number.isFinite(b)) suffix.add(a, b);
      this.#counts[i] = suffix.count;
      this.#shiftsA[i] = suffix.shiftA;
      this.#shiftsB[i] = suffix.shiftB;
      this.#squaresA[i] = suffix.squaresA.value;
      this.#squaresB[i] = suffix.squaresB.value;
      this.#products[i] = suffix.products.value;
    }
  }

  protected clearPrefix(): void {
    this.#prefix.clear();
  }

  protected clearSuffixes(): void {
    for (const column of [this.#counts, this.#squaresA, this.#squaresB, this.#products])
      column.fill(0);
    this.#resultsSpoiled = 0;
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

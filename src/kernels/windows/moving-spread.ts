import { spreadOf } from '../folds/moments.js';
import { type FloatKernel, TwoBlocks, type WindowSpec } from './slider.js';

/** A sum that keeps what rounding leaves out, after Kahan, so that its error does not grow. */
export class Total {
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

/**
 * The mean and the squared deviations of some values, by Welford's update. The mean is a center, which
 * is the first value and so in the window for as long as the state is, plus a shift.
 */
export class Variable {
  #center = 0;
  #shift = 0;
  readonly #sum = new Total();
  readonly #squares = new Total();

  clear(): void {
    this.#center = this.#shift = 0;
    this.#sum.clear();
    this.#squares.clear();
  }

  /** Adds value number `count`, and gives its distance from the mean of the earlier ones. */
  add(value: number, count: number): number {
    if (count === 1) this.#center = value;
    const step = value - this.#center - this.#shift;
    this.#squares.add(step * (step * ((count - 1) / count)));
    this.#sum.add(value - this.#center);
    this.#shift = this.#sum.value / count;
    return step;
  }

  /** It takes three fields. */
  save(slots: Float64Array, at: number): void {
    slots[at] = this.#center;
    slots[at + 1] = this.#shift;
    slots[at + 2] = this.#squares.value;
  }

  /** From a saved mean to this one. */
  gapFrom(slots: Float64Array, at: number): number {
    return this.#center - slots[at] + (this.#shift - slots[at + 1]);
  }

  /** The squared deviations of the saved values and these together, after Chan, Golub and LeVeque. */
  squaresWith(slots: Float64Array, at: number, weight: number): number {
    const gap = this.gapFrom(slots, at);
    return slots[at + 2] + this.#squares.value + gap * (gap * weight);
  }
}

/** The variance of a window, or its root. A value that is not finite makes the count NaN, and so the result. */
export class MovingSpread extends TwoBlocks {
  readonly #correction: number;
  readonly #root: boolean;
  readonly #values = new Variable();
  #count = 0;

  constructor(spec: WindowSpec, correction: number, root: boolean) {
    super(spec, 4);
    this.#correction = correction;
    this.#root = root;
  }

  protected clear(): void {
    this.#count = 0;
    this.#values.clear();
  }

  protected add(value: number): void {
    this.#count += Number.isFinite(value) ? 1 : NaN;
    this.#values.add(value, this.#count);
  }

  protected save(at: number): void {
    this.slots[at] = this.#count;
    this.#values.save(this.slots, at + 1);
  }

  protected join(at: number): number {
    const { slots } = this;
    const count = slots[at] + this.#count;
    const squares = this.#values.squaresWith(slots, at + 1, (slots[at] * this.#count) / count);
    // With a count that is a number, squares that are NaN can only come from overflow.
    return spreadOf(
      Number.isNaN(squares) ? Infinity : squares,
      count,
      this.#correction,
      this.#root,
    );
  }
}

export function movingSpreadKernel(
  spec: WindowSpec,
  correction: number,
  root: boolean,
): FloatKernel {
  return {
    slider: () => new MovingSpread(spec, correction, root),
    fast: { name: 'variance', parameters: [correction, root] },
  };
}

import type { State } from '../folds/fold.js';
import { meanFold, SHRINK } from '../folds/sum.js';

const oneLane = (): State => meanFold.fields.map(() => new Float64Array(1));

/** The mean of values that come in runs, with the accuracy and the range of `mean`. */
export class RunningMean {
  readonly #total = oneLane();
  readonly #part = oneLane();

  /** Adds `n` values from `offset`. */
  add(n: number, values: Float64Array, offset: number): void {
    meanFold.block(n, values, 1, offset, this.#part, 0);
    meanFold.merge(this.#total, this.#part, 1);
  }

  addCopies(n: number, value: number): void {
    const state = [n, n * value, n * (value * SHRINK)].map((field) => Float64Array.of(field));
    if (n > 0) meanFold.merge(this.#total, state, 1);
  }

  /** Gives the mean, and starts afresh. */
  take(): number {
    const mean = meanFold.finish(this.#total, 1)[0];
    for (const column of this.#total) column[0] = 0;
    return mean;
  }
}

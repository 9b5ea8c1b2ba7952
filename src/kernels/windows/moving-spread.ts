import { allocate } from '../../core/memory.js';
import { spreadOf } from '../folds/moments.js';
import { type FloatKernel, TwoBlocks, type WindowSpec } from './slider.js';

/**
 * Each sum is a base plus a run, and the run moves into the base after this many values. What
 * rounding leaves out of the base starts the next run, so the error does not grow with the window.
 */
const RUN = 128;

/**
 * The variance of a window, or its root. The fields are those of `spreadFold`: a prefix is centered
 * on its first value and every suffix on its last, which are in the window for as long as they are.
 */
export class MovingSpread extends TwoBlocks {
  readonly #correction: number;
  readonly #root: boolean;
  /** 1 / count, which saves the loops four divisions a value. */
  readonly #inverses = this.allocateField().map((_, count) => (count > 0 ? 1 / count : 0));
  readonly #counts: Uint32Array;
  readonly #shifts = this.allocateField();
  readonly #squares = this.allocateField();
  #suffixCenter = 0;
  #count = 0;
  #center = 0;
  #sum = 0;
  #square = 0;
  #sumBase = 0;
  #squareBase = 0;
  /** For how many more results an infinity, or a NaN that counts, is in the window. */
  #resultsSpoiled = 0;

  constructor(spec: WindowSpec, correction: number, root: boolean) {
    super(spec);
    this.#counts = allocate(spec.caller, 'uint32', spec.window + 1);
    this.#correction = correction;
    this.#root = root;
  }

  protected extendPrefix(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
  ): void {
    const { block, filled } = this;
    const inverses = this.#inverses;
    const counts = this.#counts;
    const shifts = this.#shifts;
    const squares = this.#squares;
    let count = this.#count;
    let center = +this.#center;
    let sum = +this.#sum;
    let square = +this.#square;
    let sumBase = +this.#sumBase;
    let squareBase = +this.#squareBase;
    let spoiled = this.#resultsSpoiled;
    let shift = (sumBase + sum) * inverses[count];
    for (let i = 0; i < n; i++) {
      const value = values[from + i];
      const suffix = filled + i + 1;
      block[suffix - 1] = value;
      if (Number.isFinite(value)) {
        if (count === 0) center = value;
        const deviation = value - center;
        const step = deviation - shift;
        square += step * (step * (count * inverses[count + 1]));
        sum += deviation;
        if (++count % RUN === 0) {
          const wholeSum = sumBase + sum;
          const wholeSquare = squareBase + square;
          sum -= wholeSum - sumBase;
          square -= wholeSquare - squareBase;
          sumBase = wholeSum;
          squareBase = wholeSquare;
        }
        shift = (sumBase + sum) * inverses[count];
      } else if (!(this.skipNaN && Number.isNaN(value))) {
        spoiled = this.window;
      }
      const earlier = counts[suffix];
      const gap = center - this.#suffixCenter + (shift - shifts[suffix]);
      const between =
        earlier > 0 && count > 0 ? gap * (gap * (earlier * inverses[earlier + count] * count)) : 0;
      // The values are all finite, so a NaN here can only come from overflow.
      const total = squares[suffix] + (squareBase + square) + between;
      const finite = Number.isNaN(total) ? Infinity : total;
      out[at + i] =
        spoiled > 0 ? NaN : spreadOf(finite, earlier + count, this.#correction, this.#root);
      if (spoiled > 0) spoiled--;
    }
    this.#count = count;
    this.#center = center;
    this.#sum = sum;
    this.#square = square;
    this.#sumBase = sumBase;
    this.#squareBase = squareBase;
    this.#resultsSpoiled = spoiled;
  }

  protected computeSuffixes(): void {
    const { block } = this;
    const inverses = this.#inverses;
    const counts = this.#counts;
    const shifts = this.#shifts;
    const squares = this.#squares;
    let center = 0;
    let sumBase = 0;
    let squareBase = 0;
    for (let i = this.window - 1, count = 0, sum = 0, shift = 0, square = 0; i > 0; i--) {
      const value = block[i];
      if (Number.isFinite(value)) {
        if (count === 0) center = value;
        const deviation = value - center;
        const step = deviation - shift;
        square += step * (step * (count * inverses[count + 1]));
        sum += deviation;
        if (++count % RUN === 0) {
          const wholeSum = sumBase + sum;
          const wholeSquare = squareBase + square;
          sum -= wholeSum - sumBase;
          square -= wholeSquare - squareBase;
          sumBase = wholeSum;
          squareBase = wholeSquare;
        }
        shift = (sumBase + sum) * inverses[count];
      }
      counts[i] = count;
      shifts[i] = shift;
      squares[i] = squareBase + square;
    }
    this.#suffixCenter = center;
  }

  protected clearPrefix(): void {
    this.#count = 0;
    this.#sum = this.#sumBase = 0;
    this.#square = this.#squareBase = 0;
  }

  protected clearSuffixes(): void {
    for (let i = 0; i < this.window; i++) this.#counts[i] = this.#squares[i] = 0;
    this.#resultsSpoiled = 0;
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

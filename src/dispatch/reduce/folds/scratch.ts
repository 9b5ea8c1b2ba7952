import type { State } from '../../../kernels/folds/fold.js';

/** The most lanes in a tile of the plain walk, and the most positions in a block. */
export const MOST_LANES = 256;
export const LONGEST_RUN = 4096;

/** The working memory of one plain walk. */
export class Scratch {
  readonly values = new Float64Array(LONGEST_RUN);
  readonly otherValues = new Float64Array(LONGEST_RUN);
  readonly indices = new Int32Array(LONGEST_RUN);
  readonly #levels: Float64Array[][] = [];

  /** At least `count` columns, for the states that wait to be merged at one level of the tree. */
  level(level: number, count: number): State {
    this.#levels[level] ??= [];
    const columns = this.#levels[level];
    while (columns.length < count) columns.push(new Float64Array(MOST_LANES));
    return columns;
  }
}

let pooled: Scratch | undefined;

/** Lends scratch. An accessor may start another reduction, which then gets one of its own. */
export function withScratch<T>(use: (scratch: Scratch) => T): T {
  const scratch = pooled ?? new Scratch();
  pooled = undefined;
  const result = use(scratch);
  pooled = scratch;
  return result;
}

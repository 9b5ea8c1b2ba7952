import type { State } from '../../../kernels/folds/fold.js';
import { COLUMN_LENGTH, COLUMNS, MOST_CONVERTED } from '../../../kernels/simd/scratch.js';

/** The JavaScript scratch of one running call. */
export class Scratch {
  readonly values = new Float64Array(MOST_CONVERTED);
  readonly #levels: Float64Array[][] = [];
  #otherValues: Float64Array | undefined;
  #indices: Int32Array | undefined;

  otherValues(): Float64Array {
    this.#otherValues ??= new Float64Array(MOST_CONVERTED);
    return this.#otherValues;
  }

  indices(): Int32Array {
    this.#indices ??= new Int32Array(MOST_CONVERTED);
    return this.#indices;
  }

  /** The columns that a JavaScript kernel writes to. */
  kernelState(): State {
    return this.level(-1, COLUMNS);
  }

  /** At least `count` columns. Level 0 is for the states of a block, and the others for those that wait to be merged. */
  level(level: number, count: number): State {
    this.#levels[level + 1] ??= [];
    const columns = this.#levels[level + 1];
    while (columns.length < count) columns.push(new Float64Array(COLUMN_LENGTH));
    return columns;
  }
}

let spare: Scratch | undefined;

/** Lends scratch. An accessor may start another reduction, which then gets one of its own. */
export function withScratch<T>(use: (scratch: Scratch) => T): T {
  const scratch = spare ?? new Scratch();
  spare = undefined;
  const result = use(scratch);
  spare = scratch;
  return result;
}

/** Adds values straight into a row of running totals for each group, for the folds that have such a kernel. */
import type { Fold, State } from '../folds/fold.js';
import type { Arena } from './arena.js';

interface ScatterExports {
  /**
   * Adds up to `n` values to the rows of their codes, and returns how many. It stops where more would cost
   * accuracy: when a row is full, or at a value that might overflow one. A row of zeros is empty.
   */
  add(n: number, codes: number, values: number, rows: number): number;
  /** Writes the fold's fields as columns of `groups` entries, one after another, and empties the rows. */
  flush(rows: number, groups: number, columns: number): void;
}

/** The most numbers in a row, and the most columns that `flush` writes. */
const ROW_LENGTH = 4;

export class Scatter {
  /** How many values the rows have taken since they were empty. */
  held = 0;
  /** The kernel has stopped, and is to get no more until the rows are emptied. */
  isFull = false;
  readonly #kernels: ScatterExports;
  readonly #rows: Float64Array;
  readonly #columns: Float64Array;

  private constructor(kernels: ScatterExports, rows: Float64Array, columns: Float64Array) {
    this.#kernels = kernels;
    this.#rows = rows.fill(0);
    this.#columns = columns;
  }

  /** For blocks in `buffers`. `undefined` where the fold has no kernel, or the arena no room. */
  static of(
    fold: Fold,
    groups: number,
    arena: Arena,
    buffers: ArrayBufferView[],
  ): Scatter | undefined {
    const binary = fold.scatter?.float64?.[0];
    if (!arena.kernels(binary, ...buffers)) return undefined;
    const rows = arena.floats(ROW_LENGTH * (groups + 1));
    const columns = arena.floats(ROW_LENGTH * groups);
    const kernels = arena.kernels<ScatterExports>(binary, rows, columns);
    return kernels && new Scatter(kernels, rows, columns);
  }

  /** Adds the values from `start` up to `end`, and returns where it stopped. */
  add(start: number, end: number, codes: Int32Array, values: Float64Array): number {
    const [from, rows] = [values.byteOffset + 8 * start, this.#rows.byteOffset];
    const taken = this.#kernels.add(end - start, codes.byteOffset + 4 * start, from, rows);
    this.held += taken;
    this.isFull = start + taken < end;
    return start + taken;
  }

  /** Empties the rows into `state`. */
  flush(state: State): void {
    const groups = state[0].length;
    this.#kernels.flush(this.#rows.byteOffset, groups, this.#columns.byteOffset);
    for (let field = 0; field < state.length; field++)
      state[field].set(this.#columns.subarray(field * groups, (field + 1) * groups));
    this.held = 0;
    this.isFull = false;
  }
}

/** The states of one fold for every group, as blocks of values and their codes come in. */
import type { Fold, State } from '../folds/fold.js';
import type { Arena } from './arena.js';
import { sortBlock } from './codes.js';
import { Scatter } from './scatter.js';
import { StateTree } from './state-tree.js';

/** The buffers in which a fold finds each block: some consecutive elements of a lane. */
export interface BlockBuffers {
  /** The group of each, or -1 for one that takes no part. */
  readonly codes: Int32Array;
  readonly values: Float64Array;
  /** The second value of a fold that has two. */
  readonly other: Float64Array | undefined;
  /** For a positioned fold, what to call the position of each. */
  readonly positions: Float64Array | undefined;
}

/** Where blocks are sorted to. Any number of folds may share it. */
export interface SortSpace {
  readonly arena: Arena;
  /** An entry for each group, and one more. */
  readonly ends: Int32Array;
  readonly values: Float64Array;
  readonly other: Float64Array | undefined;
}

/** The number of the first entry of the ascending `list` that is at least `value`. */
function firstFrom(list: Int32Array, value: number): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A block may give a state for every group, which is linear work as long as blocks are no shorter than there are groups. */
export class GroupStates {
  readonly #fold: Fold;
  readonly #groups: number;
  readonly #block: BlockBuffers;
  readonly #space: SortSpace;
  readonly #scatter: Scatter | undefined;
  readonly #tree: StateTree;

  constructor(fold: Fold, block: BlockBuffers, space: SortSpace) {
    const { arena, ends } = space;
    this.#fold = fold;
    this.#groups = ends.length - 1;
    this.#block = block;
    this.#space = space;
    this.#tree = new StateTree(fold, this.#groups);
    this.#scatter = Scatter.of(fold, this.#groups, arena, [block.codes, block.values]);
  }

  /** Takes in the `n` elements that are in the buffers. */
  add(n: number): void {
    const scatter = this.#scatter;
    let done = 0;
    while (scatter && done < n) {
      // Where a few groups have most of the values, their rows fill up too soon to repay a flush of all.
      if (scatter.isFull && scatter.held < 4 * this.#groups + 512) break;
      if (scatter.isFull) this.#flush(scatter);
      done = scatter.add(done, n, this.#block.codes, this.#block.values);
    }
    if (done < n) this.#addSorted(done, n);
  }

  /** The states of all that was added, which hold until the next block. That starts another lane. */
  take(): State {
    if (this.#scatter?.held || this.#scatter?.isFull) this.#flush(this.#scatter);
    return this.#tree.take();
  }

  #flush(scatter: Scatter): void {
    this.#tree.add(0, this.#groups, (state) => scatter.flush(state));
  }

  /** Sorts a stretch of the block, and runs the fold's own kernels on the run of each group. */
  #addSorted(start: number, stop: number): void {
    const { codes, values, other, positions } = this.#block;
    const space = this.#space;
    const { arena, ends } = space;
    const sort = (column: Float64Array, sorted: Float64Array): void =>
      sortBlock(arena, stop - start, codes.subarray(start), column.subarray(start), sorted, ends);
    sort(values, space.values);
    if (other && space.other) sort(other, space.other);
    const end = firstFrom(ends, stop - start);
    const first = Math.min(end, firstFrom(ends, ends[0] + 1) - 1);
    this.#tree.add(first, end, (state) => {
      this.#foldRuns(first, end, state, other && space.other);
      if (!positions) return;
      sort(positions, space.values);
      const [found] = state;
      for (let group = first; group < end; group++)
        if (found[group] >= 0) found[group] = space.values[ends[group] + found[group]];
    });
  }

  #foldRuns(first: number, end: number, state: State, other: Float64Array | undefined): void {
    const { ends, values } = this.#space;
    for (let group = first; group < end; group++) {
      const n = ends[group + 1] - ends[group];
      if (n > 0) this.#fold.block(n, values, 1, ends[group], state, group, other);
    }
  }
}

/** The states of one fold for every group, as blocks of values and their codes come in. */
import type { Fold, FoldExports, State } from '../folds/fold.js';
import type { Arena } from './arena.js';
import { sortBlock } from './codes.js';
import { Scatter } from './scatter.js';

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

/** From this length, a run repays a call of its SIMD kernel. */
const LONG_RUN = 24;

/**
 * A block gives a state for every group, and those merge as a balanced tree, so a long group errs no
 * more than a long lane does. That is linear work as long as blocks are no shorter than there are groups.
 */
export class GroupStates {
  readonly #fold: Fold;
  readonly #groups: number;
  readonly #block: BlockBuffers;
  readonly #space: SortSpace;
  readonly #scatter: Scatter | undefined;
  readonly #simd: FoldExports | undefined;
  /** One set of states for each bit of `#count`, the latest last. */
  readonly #waiting: State[] = [];
  readonly #spare: State[] = [];
  #count = 0;

  constructor(fold: Fold, block: BlockBuffers, space: SortSpace) {
    const { arena, ends, values, other = values } = space;
    this.#fold = fold;
    this.#groups = ends.length - 1;
    this.#block = block;
    this.#space = space;
    this.#scatter = Scatter.of(fold, this.#groups, arena, [block.codes, block.values]);
    this.#simd = fold.countsOnly
      ? undefined
      : arena.kernels(fold.simd?.float64?.[0], values, other);
  }

  /** Takes in the `n` elements that are in the buffers. */
  add(n: number): void {
    const scatter = this.#scatter;
    let done = 0;
    while (scatter && done < n) {
      done = scatter.add(done, n, this.#block.codes, this.#block.values);
      // Where a few groups have most of the values, their rows fill up too soon to repay a flush of all.
      if (done === n || scatter.held < 4 * this.#groups + 512) break;
      this.#push(scatter.flush(this.#freeColumns()));
    }
    if (done < n || n === 0) this.#push(this.#foldSorted(done, n));
  }

  /** The states of all that was added, which hold until the next block. That starts another lane. */
  take(): State {
    if (this.#scatter?.held) this.#push(this.#scatter.flush(this.#freeColumns()));
    while (this.#waiting.length > 1) this.#joinLastTwo();
    const state = this.#waiting.pop() as State;
    this.#spare.push(state);
    this.#count = 0;
    return state;
  }

  /** Sorts a stretch of the block, and runs the fold's own kernels on the run of each group. */
  #foldSorted(start: number, end: number): State {
    const { codes, values, other, positions } = this.#block;
    const space = this.#space;
    const { arena, ends } = space;
    const sort = (column: Float64Array, sorted: Float64Array): void =>
      sortBlock(arena, end - start, codes.subarray(start), column.subarray(start), sorted, ends);
    sort(values, space.values);
    if (other && space.other) sort(other, space.other);
    const state = this.#freeColumns();
    this.#foldRuns(state, other && space.other);
    if (positions) {
      sort(positions, space.values);
      const [found] = state;
      for (let group = 0; group < this.#groups; group++)
        if (found[group] >= 0) found[group] = space.values[ends[group] + found[group]];
    }
    return state;
  }

  #foldRuns(state: State, other: Float64Array | undefined): void {
    const fold = this.#fold;
    const simd = this.#simd;
    const { arena, ends, values } = this.#space;
    const { workspace } = arena;
    const [address, otherAddress] = [values.byteOffset, (other ?? values).byteOffset];
    for (let group = 0; group < this.#groups; group++) {
      const start = ends[group];
      const n = ends[group + 1] - start;
      if (n >= LONG_RUN && simd && workspace) {
        simd.along(address + 8 * start, 1, n, 0, workspace.scratch, 8, otherAddress + 8 * start, 0);
        for (let field = 0; field < state.length; field++)
          state[field][group] = workspace.state[field][0];
      } else fold.block(n, values, 1, start, state, group, other);
    }
  }

  #freeColumns(): State {
    return this.#spare.pop() ?? this.#fold.fields.map(() => new Float64Array(this.#groups));
  }

  #push(state: State): void {
    this.#waiting.push(state);
    for (let bits = ++this.#count; bits % 2 === 0; bits /= 2) this.#joinLastTwo();
  }

  #joinLastTwo(): void {
    const later = this.#waiting.pop() as State;
    this.#fold.merge(this.#waiting[this.#waiting.length - 1], later, this.#groups);
    this.#spare.push(later);
  }
}

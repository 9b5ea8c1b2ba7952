/** The states of one fold for every group, as blocks of values and their codes come in. */
import type { Fold, State } from '../folds/fold.js';
import { sortBlock } from './sort.js';

/** Some consecutive elements of a lane. */
export interface CodedBlock {
  readonly n: number;
  /** The group of each, or -1 for one that takes no part. */
  readonly codes: Int32Array;
  readonly values: Float64Array;
  /** The second value of a fold that has two. */
  readonly other: Float64Array | undefined;
  /** For a positioned fold, what to call the position of each. */
  readonly positions: Float64Array | undefined;
}

/** Working space for the sorts of blocks, which any number of folds may share. */
export class SortSpace {
  readonly ends: Int32Array;
  readonly #capacity: number;
  readonly #buffers: Float64Array[] = [];

  constructor(groups: number, capacity: number) {
    this.ends = new Int32Array(groups + 1);
    this.#capacity = capacity;
  }

  /** Sorts a column of a block, from `start` on, into the buffer with that number. */
  sort(
    { n, codes }: CodedBlock,
    start: number,
    column: Float64Array,
    buffer: number,
  ): Float64Array {
    this.#buffers[buffer] ??= new Float64Array(this.#capacity);
    sortBlock(start, n, codes, column, this.#buffers[buffer], this.ends);
    return this.#buffers[buffer];
  }
}

/**
 * Each block gives a state for every group, and those merge as a balanced tree, so a long group errs
 * no more than a long lane does. That is linear work as long as blocks are no shorter than there are groups.
 */
export class GroupStates {
  readonly #fold: Fold;
  readonly #groups: number;
  readonly #space: SortSpace;
  /** One set of states for each bit of `#count`, the latest last. */
  readonly #waiting: State[] = [];
  readonly #spare: State[] = [];
  #count = 0;

  constructor(fold: Fold, groups: number, space: SortSpace) {
    this.#fold = fold;
    this.#groups = groups;
    this.#space = space;
  }

  add(block: CodedBlock): void {
    this.#addSorted(block, 0);
  }

  /** The states of all that was added, which hold until the next block. That starts another lane. */
  take(): State {
    while (this.#waiting.length > 1) this.#joinLastTwo();
    const state = this.#waiting.pop() as State;
    this.#spare.push(state);
    this.#count = 0;
    return state;
  }

  /** Sorts the block from `start` on, and runs the fold's own kernel on the run of each group. */
  #addSorted(block: CodedBlock, start: number): void {
    const fold = this.#fold;
    const space = this.#space;
    const { ends } = space;
    const values = space.sort(block, start, block.values, 0);
    const other = block.other && space.sort(block, start, block.other, 1);
    const state = this.#emptyColumns();
    for (let group = 0; group < this.#groups; group++)
      fold.block(ends[group + 1] - ends[group], values, 1, ends[group], state, group, other);
    if (fold.positioned && block.positions) {
      const positions = space.sort(block, start, block.positions, 0);
      const [found] = state;
      for (let group = 0; group < this.#groups; group++)
        if (found[group] >= 0) found[group] = positions[ends[group] + found[group]];
    }
    this.#push(state);
  }

  #emptyColumns(): State {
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

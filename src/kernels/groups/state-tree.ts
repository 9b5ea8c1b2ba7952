/** Merges the states of all groups, block after block, as a balanced tree: a long group errs no more than a long lane. */
import type { Fold, State } from '../folds/fold.js';

export class StateTree {
  readonly #fold: Fold;
  readonly #groups: number;
  /** The state of no elements. */
  readonly #empty: State;
  /** The first `#depth` are in use: one for each bit of `#count`, the latest last. */
  readonly #stack: State[] = [];
  #depth = 0;
  #count = 0;

  constructor(fold: Fold, groups: number) {
    const none = new Float64Array(0);
    this.#fold = fold;
    this.#groups = groups;
    this.#empty = fold.fields.map(() => new Float64Array(1));
    fold.block(0, none, 1, 0, this.#empty, 0, none);
  }

  /** Has `fill` write the states of some of the groups, over empty ones. */
  add(fill: (state: State) => void): void {
    this.#stack[this.#depth] ??= this.#empty.map(() => new Float64Array(this.#groups));
    const state = this.#stack[this.#depth++];
    for (let field = 0; field < state.length; field++) state[field].fill(this.#empty[field][0]);
    fill(state);
    for (let bits = ++this.#count; bits % 2 === 0; bits /= 2) this.#joinLastTwo();
  }

  /** The states of all that was added. They are the caller's until it adds more, which starts afresh. */
  total(): State {
    if (this.#count === 0) this.add(() => {});
    while (this.#depth > 1) this.#joinLastTwo();
    this.#depth = 0;
    this.#count = 0;
    return this.#stack[0];
  }

  #joinLastTwo(): void {
    this.#depth--;
    this.#fold.merge(this.#stack[this.#depth - 1], this.#stack[this.#depth], this.#groups);
  }
}

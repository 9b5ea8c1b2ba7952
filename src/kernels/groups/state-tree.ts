/** Merges the states of all groups, block after block, as a balanced tree: a long group errs no more than a long lane. */
import type { Fold, State } from '../folds/fold.js';

/** States that are empty but for the groups from `first` up to `end`. Sorted labels keep that range narrow. */
interface Node {
  readonly state: State;
  first: number;
  end: number;
}

export class StateTree {
  readonly #fold: Fold;
  readonly #groups: number;
  /** The state of no elements. */
  readonly #empty: State;
  /** A node for each bit of `#count`, the latest last. */
  readonly #waiting: Node[] = [];
  readonly #spare: Node[] = [];
  #count = 0;

  constructor(fold: Fold, groups: number) {
    const none = new Float64Array(0);
    this.#fold = fold;
    this.#groups = groups;
    this.#empty = fold.fields.map(() => new Float64Array(1));
    fold.block(0, none, 1, 0, this.#empty, 0, none);
  }

  /** Has `fill` write the states of some of the groups from `first` up to `end`, over empty ones. */
  add(first: number, end: number, fill: (state: State) => void): void {
    const node = this.#spare.pop() ?? {
      state: this.#empty.map(() => new Float64Array(this.#groups)),
      first: 0,
      end: this.#groups,
    };
    const { state } = node;
    for (let field = 0; field < state.length; field++)
      state[field].fill(this.#empty[field][0], node.first, node.end);
    node.first = first;
    node.end = end;
    fill(state);
    this.#waiting.push(node);
    for (let bits = ++this.#count; bits % 2 === 0; bits /= 2) this.#joinLastTwo();
  }

  /** The states of all that was added. They are the caller's until it adds more, which starts afresh. */
  take(): State {
    if (this.#count === 0) this.add(0, 0, () => {});
    while (this.#waiting.length > 1) this.#joinLastTwo();
    const { state } = this.#waiting.pop() as Node;
    this.#spare.push({ state, first: 0, end: this.#groups });
    this.#count = 0;
    return state;
  }

  #joinLastTwo(): void {
    const later = this.#waiting.pop() as Node;
    const earlier = this.#waiting[this.#waiting.length - 1];
    const { first, end } = later;
    const within = (state: State): State =>
      first === 0 ? state : state.map((column) => column.subarray(first));
    this.#fold.merge(within(earlier.state), within(later.state), end - first);
    earlier.first = Math.min(earlier.first, first);
    earlier.end = Math.max(earlier.end, end);
    this.#spare.push(later);
  }
}

/**
 * Merges consecutive pieces as a balanced tree, holding one for each bit of their count. A run of 2^k
 * pieces that starts at a multiple of 2^k is a subtree, and so is what remains after the last such run.
 * So the runs may be merged elsewhere, and their totals added here, with no change to any bit.
 */
export class MergeTree<States> {
  readonly #merge: (earlier: States, later: States) => States;
  readonly #waiting: States[] = [];
  #count = 0;

  /** `merge` may use up both of its arguments. */
  constructor(merge: (earlier: States, later: States) => States) {
    this.#merge = merge;
  }

  add(states: States): void {
    this.#waiting.push(states);
    for (let bits = ++this.#count; bits % 2 === 0; bits /= 2) this.#joinLastTwo();
  }

  /** The states of everything added, which is at least one piece. */
  total(): States {
    while (this.#waiting.length > 1) this.#joinLastTwo();
    return this.#waiting[0];
  }

  #joinLastTwo(): void {
    const [earlier, later] = this.#waiting.splice(-2);
    this.#waiting.push(this.#merge(earlier, later));
  }
}

import { allocate } from '../../core/memory.js';

/** Whether the element at one position ranks after that at another, where their keys are equal. */
export type TieBreak = (position: number, other: number) => boolean;

/** The `k` greatest keys of a lane so far, and their positions: a heap with the worst at its root. */
export class Leaders {
  readonly keys: Float64Array;
  readonly positions: Int32Array;
  #size = 0;
  /** The first positions of NaN, which make up for too few numbers. */
  readonly #gaps: Int32Array;
  #gapCount = 0;

  constructor(
    caller: string,
    readonly k: number,
    readonly tieBreak?: TieBreak,
  ) {
    this.keys = allocate(caller, 'float64', k);
    this.positions = allocate(caller, 'int32', k);
    this.#gaps = allocate(caller, 'int32', k);
  }

  /** No key below this can join. */
  get floor(): number {
    return this.#size < this.k ? -Infinity : this.keys[0];
  }

  /** Positions have to come in ascending order. */
  offer(key: number, position: number): void {
    if (this.#size === this.k) {
      if (key >= this.keys[0] && !this.#isWorse(key, position, 0)) this.#sink(key, position, 0);
    } else if (Number.isNaN(key)) {
      if (this.#gapCount < this.k) this.#gaps[this.#gapCount++] = position;
    } else {
      this.keys[this.#size] = key;
      this.positions[this.#size++] = position;
      if (this.#size === this.k) this.#makeHeap();
    }
  }

  /** Puts the keys and their positions in order, best first, and starts afresh. */
  finish(): void {
    const { keys, positions, k } = this;
    const numbers = this.#size;
    if (numbers < k) this.#makeHeap();
    while (this.#size > 1) {
      const last = --this.#size;
      const key = keys[last];
      const position = positions[last];
      keys[last] = keys[0];
      positions[last] = positions[0];
      this.#sink(key, position, 0);
    }
    for (let i = numbers; i < k; i++) {
      keys[i] = NaN;
      positions[i] = this.#gaps[i - numbers];
    }
    this.#size = this.#gapCount = 0;
  }

  #isWorse(key: number, position: number, place: number): boolean {
    const other = this.keys[place];
    if (key !== other) return key < other;
    const otherPosition = this.positions[place];
    return this.tieBreak?.(position, otherPosition) ?? position > otherPosition;
  }

  #makeHeap(): void {
    for (let place = (this.#size >> 1) - 1; place >= 0; place--)
      this.#sink(this.keys[place], this.positions[place], place);
  }

  #sink(key: number, position: number, from: number): void {
    const { keys, positions } = this;
    const size = this.#size;
    let place = from;
    for (let child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size)
        child += Number(this.#isWorse(keys[child + 1], positions[child + 1], child));
      if (this.#isWorse(key, position, child)) break;
      keys[place] = keys[child];
      positions[place] = positions[child];
      place = child;
    }
    keys[place] = key;
    positions[place] = position;
  }
}

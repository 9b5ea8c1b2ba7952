import { allocate } from '../../core/memory.js';
import type { WindowSpec } from './slider.js';

/** Counts the positions of a window that have a value. */
export class Tally {
  readonly #held: Uint8Array;
  #count = 0;
  #slot = 0;

  constructor({ caller, window }: WindowSpec) {
    this.#held = allocate(caller, 'uint8', window);
  }

  reset(): void {
    this.#held.fill(0);
    this.#count = 0;
  }

  /** Moves on by a position, and gives the count there. */
  next(hasValue: boolean): number {
    const slot = this.#slot;
    this.#count += +hasValue - this.#held[slot];
    this.#held[slot] = +hasValue;
    this.#slot = slot + 1 === this.#held.length ? 0 : slot + 1;
    return this.#count;
  }
}

import { allocate } from '../../core/memory.js';

/** The most slots whose places fit in 32 bits. */
export const MOST_SLOTS = 2 ** 30;

/**
 * A min-heap of the values in the slots of a window. `places` says where each slot's value is, so
 * that any can be replaced or removed. Nodes have four children, which halves the depth.
 */
export class Heap {
  size = 0;
  readonly values: Float64Array;
  readonly slots: Int32Array;
  readonly #places: Int32Array;
  readonly #side: number;

  /** A place is twice the index in the heap, plus the heap's `side`, 0 or 1. */
  constructor(caller: string, places: Int32Array, side: number) {
    // Past the end lies infinity, so a node's four children can always be read.
    this.values = allocate(caller, 'float64', places.length + 4).fill(Infinity);
    this.slots = allocate(caller, 'int32', places.length);
    this.#places = places;
    this.#side = side;
  }

  clear(): void {
    while (this.size > 0) this.values[--this.size] = Infinity;
  }

  add(value: number, slot: number): void {
    this.replace(this.size++, value, slot);
  }

  remove(index: number): void {
    const last = --this.size;
    const value = this.values[last];
    this.values[last] = Infinity;
    if (index < last) this.replace(index, value, this.slots[last]);
  }

  /** Puts a value in the place of the one at `index`, and moves it to where it belongs. */
  replace(index: number, value: number, slot: number): void {
    const { values, size } = this;
    let at = index;
    while (at > 0 && value < values[(at - 1) >> 2]) at = this.#pull((at - 1) >> 2, at);
    if (at === index) {
      for (let first = 4 * at + 1; first < size; first = 4 * at + 1) {
        // Arithmetic on the comparisons picks the least child without a branch.
        const left = first + +(values[first + 1] < values[first]);
        const right = first + 2 + +(values[first + 3] < values[first + 2]);
        const least = left + (right - left) * +(values[right] < values[left]);
        if (!(values[least] < value)) break;
        at = this.#pull(least, at);
      }
    }
    values[at] = value;
    this.slots[at] = slot;
    this.#places[slot] = 2 * at + this.#side;
  }

  /** Fills the hole at `to` from `from`, which is then the hole. */
  #pull(from: number, to: number): number {
    const slot = this.slots[from];
    this.values[to] = this.values[from];
    this.slots[to] = slot;
    this.#places[slot] = 2 * to + this.#side;
    return from;
  }
}

import type { BigDType } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';

type Value = number | bigint;

/** The best `k` values of a lane so far, and their positions: a heap with the worst at its root. */
export class Leaders {
  readonly values: Record<number, Value>;
  readonly positions: Int32Array;
  size = 0;

  constructor(
    caller: string,
    dtype: 'float64' | BigDType,
    readonly k: number,
    readonly largest: boolean,
  ) {
    this.values = allocate(caller, dtype, k);
    this.positions = allocate(caller, 'int32', k);
  }

  /** The value is not NaN, and its position is after all those so far. */
  offer(value: Value, position: number): void {
    if (this.size < this.k) {
      let place = this.size++;
      while (place > 0) {
        const parent = (place - 1) >> 1;
        if (!this.#isWorse(value, position, parent)) break;
        this.#put(this.values[parent], this.positions[parent], place);
        place = parent;
      }
      this.#put(value, position, place);
    } else if (!this.#isWorse(value, position, 0)) this.#replaceRoot(value, position);
  }

  /** Takes out the worst, which is `values[0]`. */
  pop(): void {
    this.size--;
    this.#replaceRoot(this.values[this.size], this.positions[this.size]);
  }

  #isWorse(value: Value, position: number, place: number): boolean {
    const other = this.values[place];
    return value === other ? position > this.positions[place] : value < other === this.largest;
  }

  #replaceRoot(value: Value, position: number): void {
    const { values, positions, size } = this;
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && this.#isWorse(values[child + 1], positions[child + 1], child))
        child++;
      if (this.#isWorse(value, position, child)) break;
      this.#put(values[child], positions[child], place);
      place = child;
    }
    this.#put(value, position, place);
  }

  #put(value: Value, position: number, place: number): void {
    this.values[place] = value;
    this.positions[place] = position;
  }
}

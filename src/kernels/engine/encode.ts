/** Writes a plan as the list of numbers that plan.h reads. */
import type { TypedArray } from '../../core/dtypes.js';
import type { CompiledEngine, Entry } from './engine.js';

/** `undefined` stands for a buffer or an expression that is left out, and is written as -1. */
export type Scalar = number | boolean | string | undefined;

/** The numbers of the last plan, whose memory the next one takes over. */
let pooled: Float64Array | undefined;

export class PlanWriter {
  #numbers = pooled ?? new Float64Array(512);
  #length = 0;
  readonly #buffers: TypedArray[] = [];

  constructor() {
    pooled = undefined;
  }

  number(value: number): void {
    this.#reserve(1)[this.#length++] = value;
  }

  /** A list is its length, and then its items. */
  list(values: readonly number[]): void {
    const numbers = this.#reserve(1 + values.length);
    numbers[this.#length++] = values.length;
    for (let i = 0; i < values.length; i++) numbers[this.#length++] = values[i];
  }

  /** A flag is 0 or 1, a name a list of character codes, and a typed array its place among the buffers. */
  write(item: Scalar | TypedArray): void {
    if (typeof item === 'object') this.number(this.#buffers.push(item) - 1);
    else if (typeof item !== 'string') this.number(Number(item ?? -1));
    else {
      const numbers = this.#reserve(1 + item.length);
      numbers[this.#length++] = item.length;
      for (let i = 0; i < item.length; i++) numbers[this.#length++] = item.charCodeAt(i);
    }
  }

  /** False if the engine declines, or runs out of memory: WebAssembly has less than the plain kernels. */
  run(caller: string, engine: CompiledEngine, entry: Entry): boolean {
    try {
      return engine.run(entry, this.#numbers, this.#length, this.#buffers);
    } catch (cause) {
      if (cause instanceof RangeError) return false;
      throw new TypeError(`${caller}: ${(cause as Error).message}`, { cause });
    } finally {
      pooled = this.#numbers;
    }
  }

  #reserve(count: number): Float64Array {
    if (this.#length + count > this.#numbers.length) {
      const larger = new Float64Array(2 * (this.#length + count));
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    return this.#numbers;
  }
}

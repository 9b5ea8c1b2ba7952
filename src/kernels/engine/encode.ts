/** Writes a plan as the list of numbers that plan.h reads. */
import type { TypedArray } from '../../core/dtypes.js';
import type { CompiledEngine, Entry } from './engine.js';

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

  flag(value: boolean): void {
    this.number(value ? 1 : 0);
  }

  /** A list is its length, and then its items. */
  list(values: readonly number[]): void {
    const numbers = this.#reserve(1 + values.length);
    numbers[this.#length++] = values.length;
    for (let i = 0; i < values.length; i++) numbers[this.#length++] = values[i];
  }

  /** A name is a list of character codes. */
  name(name: string): void {
    const numbers = this.#reserve(1 + name.length);
    numbers[this.#length++] = name.length;
    for (let i = 0; i < name.length; i++) numbers[this.#length++] = name.charCodeAt(i);
  }

  /** A typed array is its place among the buffers, which go to the engine beside the numbers. */
  buffer(array: TypedArray): void {
    this.number(this.#buffers.push(array) - 1);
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

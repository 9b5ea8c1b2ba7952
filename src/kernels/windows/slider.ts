import { allocate } from '../../core/memory.js';
import type { Network } from './network.js';

/** Turns a stream of values into a stream of results: a scan, a moving window or an accumulator. */
export interface Slider {
  /** Forgets all values. `lane` numbers the lane that comes next. */
  reset(lane: number): void;
  /**
   * Takes `n` more values from `values[from]` on, and writes the result after each from `out[at]` on.
   * `others` has those of a second input, in the same places.
   */
  push(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
    others?: Float64Array,
  ): void;
}

/** The compiled twin of a slider, by its name in fast/windows/table.cpp. */
export interface FastSlider {
  readonly name: string;
  readonly parameters?: readonly (number | boolean)[];
  /** For a quantile: where it lies among each number of values, and a network for whole windows. */
  ranks?(): { readonly positions: Float64Array; readonly network: Network | undefined };
}

/** A window or a scan of float64 values. Its slider is made only if no engine takes the call. */
export interface FloatKernel {
  slider(): Slider;
  readonly fast?: FastSlider;
}

export interface WindowSpec {
  readonly caller: string;
  readonly window: number;
  readonly skipNaN: boolean;
}

/**
 * A window that needs no subtraction, after van Herk, Gil and Werman. The stream is cut into blocks
 * of the window's length, so every window is a suffix of one block and a prefix of the next. A
 * result is made only of values that are in its window, at a constant cost for each.
 */
export abstract class TwoBlocks implements Slider {
  declare protected readonly skipNaN: boolean;
  /**
   * A slot of `fields` numbers for each position. It holds the state of the last block's suffix from
   * there on, until the current block reaches it and leaves its values. The last slot is always empty.
   */
  declare protected readonly slots: Float64Array;
  readonly #fields: number;
  readonly #end: number;
  #next = 0;

  constructor({ caller, window, skipNaN }: WindowSpec, fields: number) {
    this.skipNaN = skipNaN;
    this.slots = allocate(caller, 'float64', (window + 1) * fields);
    this.#fields = fields;
    this.#end = window * fields;
  }

  /** Empties the state, which is that of the prefix, or of a suffix while those are worked out. */
  protected abstract clear(): void;
  /** Adds a value, or a pair, to the state. */
  protected abstract add(value: number, other: number): void;
  /** Writes the state to the slot at `at`. */
  protected abstract save(at: number): void;
  /** The result for the suffix in the slot at `at`, followed by the state. */
  protected abstract join(at: number): number;

  reset(): void {
    this.#next = 0;
    this.clear();
    for (let at = 0; at <= this.#end; at += this.#fields) this.save(at);
  }

  push(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
    others = values,
  ): void {
    const { slots, skipNaN } = this;
    for (let i = 0; i < n; i++) {
      if (this.#next === this.#end) this.#computeSuffixes();
      const value = values[from + i];
      slots[this.#next] = value;
      slots[this.#next + 1] = others[from + i];
      if (!(skipNaN && Number.isNaN(value))) this.add(value, others[from + i]);
      this.#next += this.#fields;
      out[at + i] = this.join(this.#next);
    }
  }

  #computeSuffixes(): void {
    const { slots, skipNaN } = this;
    this.clear();
    for (let at = this.#end - this.#fields; at > 0; at -= this.#fields) {
      if (!(skipNaN && Number.isNaN(slots[at]))) this.add(slots[at], slots[at + 1]);
      this.save(at);
    }
    this.clear();
    this.#next = 0;
  }
}

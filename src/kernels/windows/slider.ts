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
 *
 * Subclasses read their fields into locals with a unary plus, which keeps the locals unboxed.
 */
export abstract class TwoBlocks implements Slider {
  declare protected readonly window: number;
  declare protected readonly skipNaN: boolean;
  /** The values of the current block so far, and how many they are. */
  protected readonly block: Float64Array;
  protected filled = 0;
  readonly #caller: string;

  constructor({ caller, window, skipNaN }: WindowSpec) {
    this.#caller = caller;
    this.window = window;
    this.skipNaN = skipNaN;
    this.block = this.allocateField();
  }

  /** Room for a field of each suffix. Entry `i` is for the values from `i` on, so the last is empty. */
  protected allocateField(): Float64Array {
    return allocate(this.#caller, 'float64', this.window + 1);
  }

  /** Adds `n` values, which fit the block, to the prefix, and joins it with the suffixes. */
  protected abstract extendPrefix(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
    others?: Float64Array,
  ): void;
  /** Works out the suffixes of the full block. */
  protected abstract computeSuffixes(): void;
  protected abstract clearPrefix(): void;
  protected abstract clearSuffixes(): void;

  reset(): void {
    this.filled = 0;
    this.clearPrefix();
    this.clearSuffixes();
  }

  push(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
    others?: Float64Array,
  ): void {
    for (let done = 0; done < n; ) {
      if (this.filled === this.window) {
        this.computeSuffixes();
        this.clearPrefix();
        this.filled = 0;
      }
      const count = Math.min(n - done, this.window - this.filled);
      this.extendPrefix(count, values, from + done, out, at + done, others);
      this.filled += count;
      done += count;
    }
  }
}

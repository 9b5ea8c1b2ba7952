import { allocate } from '../../core/memory.js';
import type { Monoid } from '../lanes/lane.js';
import type { SimdWindow } from './windows-simd.js';

/** Turns a stream of values into a stream of results: a scan, a moving window or an accumulator. */
export interface Slider {
  readonly simd?: SimdWindow | undefined;
  /** Forgets all values. `lane` numbers the lane that comes next. */
  reset(lane: number): void;
  /** Takes `n` more values from `values[from]` on, and writes the result after each from `out[at]` on. */
  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void;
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
    this.block = this.column();
  }

  /** Room for a field of each suffix. Entry `i` is for the values from `i` on, so the last is empty. */
  protected column(): Float64Array {
    return allocate(this.#caller, 'float64', this.window + 1);
  }

  /** Adds `n` values, which fit the block, to the prefix, and joins it with the suffixes. */
  protected abstract extend(
    n: number,
    values: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
  ): void;
  /** Works out the suffixes of the full block. */
  protected abstract turn(): void;
  protected abstract clearPrefix(): void;
  protected abstract clearSuffixes(): void;

  reset(): void {
    this.filled = 0;
    this.clearPrefix();
    this.clearSuffixes();
  }

  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void {
    for (let done = 0; done < n; ) {
      if (this.filled === this.window) {
        this.turn();
        this.clearPrefix();
        this.filled = 0;
      }
      const count = Math.min(n - done, this.window - this.filled);
      this.extend(count, values, from + done, out, at + done);
      this.filled += count;
      done += count;
    }
  }
}

/** Gives NaN where a window holds fewer than `least` values that are not NaN. */
export function withMinCount(
  slider: Slider,
  { caller, window }: WindowSpec,
  least: number,
): Slider {
  const valid = allocate(caller, 'uint8', window);
  let count = 0;
  let slot = 0;
  return {
    simd: slider.simd,
    reset(lane) {
      slider.reset(lane);
      valid.fill(0);
      count = 0;
    },
    push(n, values, from, out, at) {
      slider.push(n, values, from, out, at);
      for (let i = 0; i < n; i++) {
        const entering = +!Number.isNaN(values[from + i]);
        count += entering - valid[slot];
        valid[slot] = entering;
        slot = slot + 1 === window ? 0 : slot + 1;
        if (count < least) out[at + i] = NaN;
      }
    },
  };
}

/** The two-block method on exact states, for one lane. With an infinite window it is a scan. */
export function exactSlider<S>(monoid: Monoid<S>, window: number): (value: bigint) => unknown {
  let block: S[] = [];
  let suffixes: S[] = [];
  let prefix = monoid.empty;
  return (value) => {
    if (block.length === window) {
      for (let i = window - 2; i >= 0; i--) block[i] = monoid.merge(block[i], block[i + 1]);
      [suffixes, block, prefix] = [block, [], monoid.empty];
    }
    const state = monoid.of(value, 0);
    if (window < Infinity) block.push(state);
    prefix = monoid.merge(prefix, state);
    return monoid.finish(monoid.merge(suffixes[block.length] ?? monoid.empty, prefix));
  };
}

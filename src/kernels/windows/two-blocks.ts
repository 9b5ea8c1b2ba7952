/** Windows and scans of any statistic that has a small state. */
import { allocate } from '../../core/memory.js';
import type { List, Samples, SeriesKernel, Slider, WindowSpec } from './slider.js';

/**
 * A state is some consecutive fields of `states`, of which the first is the number of its values.
 * Each statistic has its own two loops, since a call for each value would take most of the time.
 */
export interface Statistic extends Pick<SeriesKernel, 'fewest' | 'fast'> {
  /** The state of no values. */
  readonly empty: readonly number[];
  /** Adds the samples from `first` up to `end` to the state at `start`, and writes the state after each behind it. */
  scan(
    states: List<number>,
    start: number,
    samples: Samples,
    first: number,
    end: number,
    step: number,
  ): void;
  /** Writes the results from `first` up to `end`. Their suffixes lie `step` apart, and their prefixes follow the state at 0. */
  join(
    states: List<number>,
    suffix: number,
    step: number,
    results: List<number>,
    first: number,
    end: number,
  ): void;
}

/** The most positions that are taken at once. */
const AT_ONCE = 64;

/**
 * A window that needs no subtraction, after van Herk, Gil and Werman. The stream is cut into blocks
 * of the window's length, so every window is a suffix of one block and a prefix of the next. A
 * result is made only of values that are in its window, at a constant cost for each. In a scan the
 * first block never ends, so nothing of it is kept.
 */
class TwoBlocks implements Slider {
  /** Those of the prefix as it grows, and from `#noSuffix` on those of the last block's last 0, 1, 2, … positions. */
  #states: Float64Array = new Float64Array(0);
  readonly #noSuffix: number;
  /** The suffix that the next window has. */
  #suffix = 0;
  /** The samples of the prefix, and how many they are. */
  #block: Samples = { valid: new Uint8Array(0), values: [], others: [] };
  #length = 0;

  constructor(
    readonly spec: WindowSpec,
    readonly statistic: Statistic,
    capacity: number,
  ) {
    this.#noSuffix = (Math.min(spec.window, AT_ONCE) + 1) * statistic.empty.length;
    this.#grow(spec.window < Infinity ? capacity : 0);
  }

  reset(): void {
    const { empty } = this.statistic;
    for (let field = 0; field < empty.length; field++)
      this.#states[field] = this.#states[this.#noSuffix + field] = empty[field];
    this.#suffix = this.#noSuffix;
    this.#length = 0;
  }

  push(samples: Samples, n: number, results: List<number>): void {
    const { window, minCount } = this.spec;
    const { scan, join, empty } = this.statistic;
    for (let first = 0, end = 0; first < n; first = end) {
      if (this.#length === window) this.#startBlock();
      end = first + Math.min(n - first, AT_ONCE, window - this.#length);
      if (window < Infinity) this.#keep(samples, first, end);
      const step = this.#suffix > this.#noSuffix ? -empty.length : 0;
      scan(this.#states, 0, samples, first, end, 1);
      join(this.#states, this.#suffix, step, results, first, end);
      const counts = this.#states;
      // Once the prefix alone has enough values, so have the windows after it.
      for (let i = 0; i < end - first && counts[i * empty.length] < minCount; i++)
        if (counts[this.#suffix + i * step] + counts[(i + 1) * empty.length] < minCount)
          results[first + i] = NaN;
      this.#suffix += (end - first) * step;
      this.#setPrefix((end - first) * empty.length);
    }
  }

  #keep({ valid, values, others }: Samples, first: number, end: number): void {
    const length = this.#length + end - first;
    if (length > this.#block.valid.length) this.#grow(2 * length);
    const block = this.#block;
    for (let i = first, to = this.#length; i < end; i++, to++) {
      block.valid[to] = valid[i];
      block.values[to] = values[i];
      block.others[to] = others[i];
    }
    this.#length = length;
  }

  /** Turns the prefix, which is a whole block, into suffixes. */
  #startBlock(): void {
    const { scan, empty } = this.statistic;
    scan(this.#states, this.#noSuffix, this.#block, this.#length - 1, 0, -1);
    this.#suffix = this.#noSuffix + (this.#length - 1) * empty.length;
    this.#length = 0;
    this.#setPrefix(this.#noSuffix);
  }

  #setPrefix(state: number): void {
    for (let field = 0; field < this.statistic.empty.length; field++)
      this.#states[field] = this.#states[state + field];
  }

  #grow(wanted: number): void {
    const { caller, window } = this.spec;
    const { empty } = this.statistic;
    const capacity = Math.min(wanted, window);
    const longer = <L>(list: L, length: number, dtype: 'float64' | 'uint8' = 'float64'): L => {
      const copy = allocate(caller, dtype, length);
      copy.set(list as ArrayLike<number>);
      return copy as L;
    };
    const { valid, values, others } = this.#block;
    this.#states = longer(this.#states, this.#noSuffix + (capacity + 1) * empty.length);
    this.#block = {
      valid: longer(valid, capacity, 'uint8'),
      values: longer(values, capacity),
      others: longer(others, capacity),
    };
  }
}

export function kernelOf(statistic: Statistic): SeriesKernel {
  const { fewest, fast } = statistic;
  return { fewest, fast, slider: (spec, size) => new TwoBlocks(spec, statistic, size) };
}

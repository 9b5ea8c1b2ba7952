/** Windows and scans of 64-bit integers, which float64 cannot hold. */
import { allocate } from '../../core/memory.js';
import type { Monoid } from '../lanes/lane.js';
import type { FastSlider, List, Samples, SeriesKernel, Slider, WindowSpec } from './slider.js';

/** The positions whose suffixes are held at once. */
const RUN = 4096;

/**
 * As in two-blocks.ts, a window is a suffix of the last block joined with a prefix of this one. But the
 * states are on the heap, so the last block is kept as its values, and gives suffixes a run at a time.
 */
class ExactBlocks<S> implements Slider<unknown> {
  /** This block before `#place`, and the last one from there on. A sign of 0 marks a position that takes no part. */
  readonly #magnitudes: BigUint64Array;
  readonly #signs: Int8Array;
  #place = 0;
  /** How many values the window has. */
  #count = 0;
  #prefix: S;
  /** Of the last block: the suffix from the start of each run, and from each position of the present run. */
  #marks: S[] = [];
  readonly #suffixes: S[] = [];

  constructor(
    readonly spec: WindowSpec,
    readonly monoid: Monoid<S>,
  ) {
    const kept = spec.window < Infinity ? spec.window : 0;
    this.#magnitudes = allocate(spec.caller, 'uint64', kept);
    this.#signs = allocate(spec.caller, 'int8', kept);
    this.#prefix = monoid.empty;
  }

  reset(): void {
    this.#signs.fill(0);
    this.#marks = [];
    this.#prefix = this.monoid.empty;
    this.#place = this.#count = 0;
  }

  push({ valid, values }: Samples<unknown>, n: number, results: List<unknown>): void {
    const { monoid, spec } = this;
    for (let i = 0; i < n; i++) {
      const value = valid[i] ? (values[i] as bigint) : undefined;
      const suffix = spec.window < Infinity ? this.#replaceOldest(value) : undefined;
      if (value !== undefined) this.#prefix = monoid.merge(this.#prefix, monoid.of(value, 0));
      this.#count += valid[i];
      const state = suffix === undefined ? this.#prefix : monoid.merge(suffix, this.#prefix);
      results[i] = this.#count < spec.minCount ? NaN : monoid.finish(state);
    }
  }

  /** Gives the state of what is then left of the last block. */
  #replaceOldest(value: bigint | undefined): S {
    if (this.#place === this.spec.window) this.#startBlock();
    const place = this.#place++;
    if (place % RUN === 0) this.#findSuffixes(place / RUN);
    this.#count -= Math.abs(this.#signs[place]);
    this.#signs[place] = value === undefined ? 0 : value < 0n ? -1 : 1;
    if (value !== undefined) this.#magnitudes[place] = value < 0n ? -value : value;
    return this.#suffixes[(place % RUN) + 1];
  }

  #startBlock(): void {
    for (let run = Math.ceil(this.spec.window / RUN) - 1; run > 0; run--) {
      this.#findSuffixes(run);
      this.#marks[run] = this.#suffixes[0];
    }
    this.#prefix = this.monoid.empty;
    this.#place = 0;
  }

  #findSuffixes(run: number): void {
    const { monoid } = this;
    const first = run * RUN;
    const length = Math.min(RUN, this.spec.window - first);
    let state = this.#marks[run + 1] ?? monoid.empty;
    this.#suffixes[length] = state;
    for (let i = length - 1; i >= 0; i--) {
      const [sign, magnitude] = [this.#signs[first + i], this.#magnitudes[first + i]];
      if (sign !== 0) state = monoid.merge(state, monoid.of(sign < 0 ? -magnitude : magnitude, 0));
      this.#suffixes[i] = state;
    }
  }
}

export function exactKernel<S>(
  monoid: Monoid<S>,
  fast: FastSlider,
  fewest = 0,
): SeriesKernel<unknown> {
  return { isExact: true, fewest, fast, slider: (spec) => new ExactBlocks(spec, monoid) };
}

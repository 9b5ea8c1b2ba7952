/** Windows and scans of 64-bit integers, which float64 cannot hold. */
import { allocate } from '../../core/memory.js';
import type { Monoid } from '../lanes/lane.js';
import { exactQuantile, rankOf, truncatedMean } from '../order/exact.js';
import type { QuantileMethod } from '../order/quantile.js';
import type { FastSlider, WindowSpec } from './slider.js';

/** Takes the next value of a lane, or `undefined` for a gap, and gives the result there. */
export type ExactSlider = (value: bigint | undefined) => unknown;

export interface ExactKernel {
  /** Starts the lane with this number. */
  exactSlider(lane: number): ExactSlider;
  readonly fast?: FastSlider;
}

/** The two-block method on exact states. With an infinite window it is a scan. */
export function monoidKernel<S>(
  { window }: WindowSpec,
  monoid: Monoid<S>,
  fast: FastSlider,
): ExactKernel {
  return {
    fast,
    exactSlider() {
      let block: S[] = [];
      let suffixes: S[] = [];
      let prefix = monoid.empty;
      return (value) => {
        if (block.length === window) {
          for (let i = window - 2; i >= 0; i--) block[i] = monoid.merge(block[i], block[i + 1]);
          [suffixes, block, prefix] = [block, [], monoid.empty];
        }
        const state = value === undefined ? monoid.empty : monoid.of(value, 0);
        if (window < Infinity) block.push(state);
        prefix = monoid.merge(prefix, state);
        return monoid.finish(monoid.merge(suffixes[block.length] ?? monoid.empty, prefix));
      };
    },
  };
}

/** A quantile of a window that is kept sorted. A value moves those above it, in one copy of their bytes. */
export function exactQuantileKernel(
  { caller, window }: WindowSpec,
  dtype: 'int64' | 'uint64',
  method: QuantileMethod,
  pFor: (lane: number) => number,
): ExactKernel {
  const [sorted, recent] = [0, 1].map(() => allocate(caller, dtype, window));
  const isHeld = allocate(caller, 'uint8', window);

  return {
    exactSlider(lane) {
      const p = pFor(lane);
      let slot = 0;
      let count = 0;
      isHeld.fill(0);
      return (value) => {
        if (isHeld[slot]) {
          const rank = rankOf(sorted, recent[slot], count);
          sorted.copyWithin(rank, rank + 1, count--);
        }
        if (value !== undefined) {
          const rank = rankOf(sorted, value, count);
          sorted.copyWithin(rank + 1, rank, count++);
          sorted[rank] = recent[slot] = value;
        }
        isHeld[slot] = +(value !== undefined);
        slot = (slot + 1) % window;
        return truncatedMean([
          exactQuantile(count < window ? sorted.subarray(0, count) : sorted, method, p),
        ]);
      };
    },
  };
}

/** Windows and scans of 64-bit integers, which float64 cannot hold. */

import type { DType } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import type { Monoid } from '../lanes/lane.js';
import type { FastSlider, SeriesKernel, Slider, WindowSpec } from './slider.js';

/** Nothing is rounded, so a value that leaves the window can be subtracted from each of the sums. */
function without(sums: unknown, leaving: unknown): unknown {
  if (Array.isArray(sums)) return sums.map((sum, i) => without(sum, (leaving as unknown[])[i]));
  return (sums as bigint) - (leaving as bigint);
}

function exactSlider<S>(
  { caller, window, minCount }: WindowSpec,
  monoid: Monoid<S>,
  dtype: DType,
): Slider<unknown> {
  // The latest values, in a ring. A scan keeps none.
  const size = window < Infinity ? window : 0;
  const kept = allocate(caller, dtype === 'uint64' ? dtype : 'int64', size);
  const isKept = allocate(caller, 'uint8', size);
  let [state, count, slot] = [monoid.empty, 0, 0];
  return {
    reset() {
      isKept.fill(0);
      [state, count] = [monoid.empty, 0];
    },
    push({ valid, values }, n, results) {
      for (let i = 0; i < n; i++) {
        const value = valid[i] ? (values[i] as bigint) : 0n;
        if (size > 0) {
          if (isKept[slot]) state = without(state, monoid.of(kept[slot], 0)) as S;
          count -= isKept[slot];
          [kept[slot], isKept[slot]] = [value, valid[i]];
          slot = (slot + 1) % size;
        }
        if (valid[i]) state = monoid.merge(state, monoid.of(value, 0));
        count += valid[i];
        results[i] = count < minCount ? NaN : monoid.finish(state);
      }
    },
  };
}

/** For a window, the monoid's state has to be made of sums. */
export function exactKernel<S>(
  monoid: Monoid<S>,
  dtype: DType,
  fast: FastSlider,
  fewest = 0,
): SeriesKernel<unknown> {
  return { isExact: true, fewest, fast, slider: (spec) => exactSlider(spec, monoid, dtype) };
}

import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import type { Slider, WindowSpec } from './slider.js';

/** A window up to this long gets all its memory at once. */
const FIRST_WINDOW = 1024;
/** A longer one could never fill, which is better said at once. */
const LONGEST_WINDOW = 2 ** 32;

/**
 * A slider whose memory grows with the values that it has seen. Until a window is full, any window
 * that holds all the values gives the same results. So a short one stands in, and hands its values
 * on to one twice as long when it fills.
 */
export function growingSlider(spec: WindowSpec, sliderOf: (spec: WindowSpec) => Slider): Slider {
  if (spec.window <= FIRST_WINDOW) return sliderOf(spec);
  if (spec.window > LONGEST_WINDOW)
    throw wrongValue(spec.caller, 'window', 'at most 2^32', spec.window);
  let slider: Slider;
  /** The values so far, until `slider` has the whole window. */
  let history: Float64Array | undefined;
  let seen = 0;

  function growTo(size: number): void {
    const window = Math.min(size, spec.window);
    const longer = sliderOf({ ...spec, window });
    const room = window < spec.window ? allocate(spec.caller, 'float64', window) : undefined;
    longer.reset(0);
    if (history) {
      room?.set(history.subarray(0, seen));
      longer.push(seen, history, 0, allocate(spec.caller, 'float64', seen), 0);
    }
    slider = longer;
    history = room;
  }

  return {
    reset() {
      seen = 0;
      growTo(FIRST_WINDOW);
    },
    push(n, values, from, out, at) {
      if (history && seen + n > history.length) growTo(Math.max(2 * history.length, seen + n));
      for (let i = 0; history && i < n; i++) history[seen++] = values[from + i];
      slider.push(n, values, from, out, at);
    },
  };
}

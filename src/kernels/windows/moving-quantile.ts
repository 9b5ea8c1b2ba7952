import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { interpolate, positionOf, type QuantileMethod } from '../order/quantile.js';
import { Heap, MOST_SLOTS } from './heap.js';
import { networkFor } from './network.js';
import type { FastSlider, FloatKernel, Slider, WindowSpec } from './slider.js';

/** The places of slots that are in neither heap. */
const EMPTY = -1;
const NAN = -2;

/**
 * A quantile of a window. One heap holds the values up to the quantile, negated, and another the
 * rest, so its two neighbours are their tops. A value costs the logarithm of the window.
 */
class MovingQuantile implements Slider {
  readonly #skipNaN: boolean;
  readonly #method: QuantileMethod;
  readonly #pFor: (lane: number) => number;
  readonly #places: Int32Array;
  readonly #low: Heap;
  readonly #high: Heap;
  #p = 0.5;
  #slot = 0;
  #nans = 0;
  /** How far the quantile lies from the top of the low heap towards that of the high one. */
  #fraction = 0;

  constructor(
    { caller, window, skipNaN }: WindowSpec,
    method: QuantileMethod,
    pFor: (lane: number) => number,
  ) {
    if (window > MOST_SLOTS) throw wrongValue(caller, 'window', 'at most 2^30', window);
    this.#skipNaN = skipNaN;
    this.#method = method;
    this.#pFor = pFor;
    this.#places = allocate(caller, 'int32', window);
    this.#low = new Heap(caller, this.#places, 0);
    this.#high = new Heap(caller, this.#places, 1);
  }

  reset(lane: number): void {
    this.#p = this.#pFor(lane);
    this.#places.fill(EMPTY);
    this.#low.clear();
    this.#high.clear();
    this.#nans = 0;
  }

  push(n: number, values: Float64Array, from: number, out: Float64Array, at: number): void {
    const places = this.#places;
    const low = this.#low;
    const high = this.#high;
    let slot = this.#slot;
    for (let i = 0; i < n; i++) {
      const value = values[from + i];
      const place = places[slot];
      if (place < 0 || Number.isNaN(value)) {
        this.#resize(place, value, slot);
      } else {
        // The heaps keep their sizes: a value that belongs in the other one trades with its top.
        const own = place & 1 ? high : low;
        const other = place & 1 ? low : high;
        const key = value * (2 * (place & 1) - 1);
        if (-key > other.values[0]) {
          own.replace(place >> 1, -other.values[0], other.slots[0]);
          other.replace(0, -key, slot);
        } else {
          own.replace(place >> 1, key, slot);
        }
      }
      const known = low.size > 0 && (this.#nans === 0 || this.#skipNaN);
      out[at + i] = known ? interpolate(-low.values[0], high.values[0], this.#fraction) : NaN;
      slot = slot + 1 === places.length ? 0 : slot + 1;
    }
    this.#slot = slot;
  }

  /** Replaces a slot's value where that changes the number of values, and so the quantile's position. */
  #resize(place: number, value: number, slot: number): void {
    const low = this.#low;
    const high = this.#high;
    if (place >= 0) (place & 1 ? high : low).remove(place >> 1);
    if (place === NAN) this.#nans--;
    if (Number.isNaN(value)) {
      this.#nans++;
      this.#places[slot] = NAN;
    } else if (value > high.values[0]) {
      high.add(value, slot);
    } else {
      low.add(-value, slot);
    }
    const count = low.size + high.size;
    if (count === 0) return;
    const position = positionOf(this.#method, count, this.#p);
    const wanted = Math.floor(position) + 1;
    while (low.size !== wanted) {
      const [giver, taker] = low.size > wanted ? [low, high] : [high, low];
      const top = giver.values[0];
      const topSlot = giver.slots[0];
      giver.remove(0);
      taker.add(-top, topSlot);
    }
    this.#fraction = position - Math.floor(position);
  }
}

/** `p` is one for all lanes, or says what it is for each. `length` counts the values of the call. */
export function movingQuantileKernel(
  spec: WindowSpec,
  method: QuantileMethod,
  p: number | ((lane: number) => number),
  length: number,
): FloatKernel {
  const slider = (): Slider =>
    new MovingQuantile(spec, method, typeof p === 'number' ? () => p : p);
  if (typeof p !== 'number') return { slider };
  const { window } = spec;
  const ranks: FastSlider['ranks'] = () => {
    const positions = new Float64Array(window + 1);
    for (let count = 1; count <= window; count++) positions[count] = positionOf(method, count, p);
    return { positions, network: networkFor(window, positions[window], length) };
  };
  return { slider, fast: { name: 'quantile', ranks } };
}

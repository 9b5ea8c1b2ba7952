import type { BigDType } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { interpolateExactly } from '../order/exact.js';
import { interpolate, positionOf, type QuantileMethod } from '../order/quantile.js';
import type { List, Samples, SeriesKernel, Slider, WindowSpec } from './slider.js';

type Value = number | bigint;

const LONGEST_WINDOW = 2 ** 30;
/** The place of a slot that has no value. */
const NOWHERE = -LONGEST_WINDOW;

export interface QuantileSpec {
  /** Of the values and of the results. */
  readonly dtype: 'float64' | BigDType;
  readonly method: QuantileMethod;
  readonly pFor: (lane: number) => number;
}

/**
 * Two binary heaps that share their root, which is the value just below the quantile. The greater values
 * have the places 1, 2, … and the lesser ones -1, -2, …. A value costs the logarithm of the window.
 */
class MovingQuantile implements Slider<Value> {
  /** The value and the slot of the window at each place, counted from `-window`, and the place of each slot. */
  readonly #values: List<Value>;
  readonly #slots: Int32Array;
  readonly #places: Int32Array;
  /** The places that are in use. */
  #first = 0;
  #end = 0;
  #slot = 0;
  #p = 0.5;
  /** How far the quantile lies from the root towards the next value. */
  #fraction = 0;
  /** How many more windows hold a NaN. */
  #spoiled = 0;

  constructor(
    readonly spec: WindowSpec,
    readonly quantile: QuantileSpec,
  ) {
    const { caller, window } = spec;
    if (window > LONGEST_WINDOW) throw wrongValue(caller, 'window', 'at most 2^30', window);
    this.#values = allocate(caller, quantile.dtype, 2 * window);
    this.#slots = allocate(caller, 'int32', 2 * window);
    this.#places = allocate(caller, 'int32', window);
  }

  reset(lane: number): void {
    this.#p = this.quantile.pFor(lane);
    this.#places.fill(NOWHERE);
    this.#first = this.#end = this.#spoiled = 0;
  }

  push({ valid, values }: Samples<Value>, n: number, results: List<Value>): void {
    const { window, minCount } = this.spec;
    for (let i = 0; i < n; i++) {
      const spoils = valid[i] === 1 && Number.isNaN(values[i]);
      this.#spoiled = spoils ? window : Math.max(0, this.#spoiled - 1);
      const place = this.#places[this.#slot];
      const leaves = place !== NOWHERE;
      const enters = valid[i] === 1 && !spoils;
      if (enters) this.#settle(values[i], this.#slot, leaves ? place : this.#end++);
      else if (leaves) this.#remove(place);
      if (enters !== leaves) this.#balance();
      results[i] = this.#spoiled > 0 || this.#end - this.#first < minCount ? NaN : this.#result();
      if (++this.#slot === window) this.#slot = 0;
    }
  }

  #result(): Value {
    const low = this.#values[this.spec.window];
    const high = this.#fraction > 0 ? this.#values[this.spec.window + 1] : low;
    if (typeof low === 'number') return interpolate(low, high as number, this.#fraction);
    return low === high ? low : interpolateExactly(low, high as bigint, this.#fraction);
  }

  #remove(place: number): void {
    const leaf = this.#end > 1 || this.#first === 0 ? --this.#end : this.#first++;
    if (leaf !== place) this.#move(leaf, place);
    this.#places[this.#slot] = NOWHERE;
  }

  /** Moves leaves from one heap to the other, until the root has the rank of the quantile. */
  #balance(): void {
    if (this.#end === this.#first) return;
    const position = positionOf(this.quantile.method, this.#end - this.#first, this.#p);
    const rank = Math.floor(position);
    while (this.#first + rank > 0) this.#move(--this.#end, --this.#first);
    while (this.#first + rank < 0) this.#move(this.#first++, this.#end++);
    this.#fraction = position - rank;
  }

  #move(leaf: number, hole: number): void {
    this.#settle(this.#values[this.spec.window + leaf], this.#slots[this.spec.window + leaf], hole);
  }

  /** Moves a hole towards the lesser values or the greater, to where `value` belongs, and fills it. */
  #settle(value: Value, slot: number, start: number): void {
    let hole = start;
    for (let way = -1; way <= 1 && hole === start; way += 2) {
      for (
        let next = this.#next(hole, way);
        next >= this.#first && next < this.#end;
        next = this.#next(hole, way)
      ) {
        const other = this.#values[this.spec.window + next];
        if (way > 0 ? value <= other : value >= other) break;
        this.#put(other, this.#slots[this.spec.window + next], hole);
        hole = next;
      }
    }
    this.#put(value, slot, hole);
  }

  /** The next place in a direction: the parent, or else the child with the nearer value. It may not be in use. */
  #next(place: number, way: number): number {
    if (place === 0) return way;
    if (place * way < 0) return (place / 2) | 0;
    const child = 2 * place;
    const sibling = child + way;
    if (sibling < this.#first || sibling >= this.#end) return child;
    const root = this.spec.window;
    const isLess = this.#values[root + sibling] < this.#values[root + child];
    // A branch on the values would be mispredicted half the time.
    return child + (way & -Number(isLess === way > 0));
  }

  #put(value: Value, slot: number, place: number): void {
    this.#values[this.spec.window + place] = value;
    this.#slots[this.spec.window + place] = slot;
    this.#places[slot] = place;
  }
}

/** `p` is given where all lanes have the same one, which the engines need. */
export function quantileKernel(quantile: QuantileSpec, p: number | undefined): SeriesKernel<Value> {
  const { dtype, method } = quantile;
  const isExact = dtype !== 'float64';
  return {
    isExact,
    fewest: 1,
    fast: isExact || p === undefined ? undefined : { kind: 'quantile', method, p },
    slider: (spec) => new MovingQuantile(spec, quantile),
  };
}

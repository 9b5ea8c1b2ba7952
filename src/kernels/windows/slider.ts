import type { QuantileMethod } from '../order/quantile.js';

/** A typed array of numbers, or a plain array of anything. */
export type List<T> = { [index: number]: T };

/** Some consecutive positions of a lane. */
export interface Samples<T = number> {
  /** 1 where a position takes part. Elsewhere the values are arbitrary. */
  readonly valid: Uint8Array;
  readonly values: List<T>;
  /** Those of the second input, or again the first. */
  readonly others: List<T>;
}

/** Turns a stream of values into a stream of results: a scan, a moving window or an accumulator. */
export interface Slider<T = number> {
  /** Forgets all values. `lane` numbers the lane that comes next. */
  reset(lane: number): void;
  /** Takes the first `n` samples, and writes the result after each. */
  push(samples: Samples<T>, n: number, results: List<T | number>): void;
}

export interface WindowSpec {
  readonly caller: string;
  /** Infinity for a scan. */
  readonly window: number;
  /** Fewer values than this give NaN. */
  readonly minCount: number;
}

/** The compiled twin of a slider. A statistic goes by its name in fast/windows/table.cpp. */
export type FastSlider =
  | {
      readonly kind: 'statistic';
      readonly name: string;
      readonly parameter: number;
      readonly flags: readonly boolean[];
    }
  | { readonly kind: 'quantile'; readonly method: QuantileMethod; readonly p: number };

export function fastSlider(name: string, flags: boolean[] = [], parameter = 0): FastSlider {
  return { kind: 'statistic', name, parameter, flags };
}

export interface SeriesKernel<T = number> {
  /** Whether it takes bigints, and not numbers. */
  readonly isExact?: boolean | undefined;
  /** The least `minCount` that its sliders are to be given. */
  readonly fewest?: number | undefined;
  readonly fast?: FastSlider | undefined;
  /** It takes memory for `capacity` positions at once, and for the rest of the window as they come. */
  slider(spec: WindowSpec, capacity: number): Slider<T>;
}

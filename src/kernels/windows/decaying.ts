import { fastSlider, type List, type Samples, type SeriesKernel, type Slider } from './slider.js';

export interface DecaySpec {
  readonly statistic: 'mean' | 'variance' | 'stdev';
  /** The share of its weight that a value loses at each position. */
  readonly alpha: number;
  /** A new value weighs 1, and the weights add up. Otherwise it weighs `alpha`, and all together then 1. */
  readonly adjust: boolean;
  readonly bias: boolean;
}

/**
 * The mean or the spread of all values so far, with weights that fall exponentially. The mean is kept
 * in two parts, `latest + lag`, so that a deviation from it keeps its digits however far from zero the
 * data lie. `freedom` is 1 less the sum of the squared shares, by which the unbiased variance divides.
 */
class Decaying implements Slider {
  readonly #spec: DecaySpec;
  #seen = false;
  #latest = 0;
  #lag = 0;
  #weight = 0;
  #variance = 0;
  #freedom = 0;

  constructor(spec: DecaySpec) {
    this.#spec = spec;
  }

  reset(): void {
    this.#seen = false;
    this.#latest = this.#lag = this.#weight = this.#variance = this.#freedom = 0;
  }

  push({ valid, values }: Samples, n: number, results: List<number>): void {
    const { statistic, alpha, adjust, bias } = this.#spec;
    const fresh = adjust ? 1 : alpha;
    for (let i = 0; i < n; i++) {
      const faded = this.#weight * (1 - alpha);
      if (valid[i]) {
        this.#weight = adjust ? faded + fresh : 1;
        this.#add(values[i], faded / (faded + fresh), fresh / (faded + fresh));
      } else {
        this.#weight = faded;
      }
      const variance = bias ? this.#variance : this.#variance / this.#freedom;
      if (!this.#seen) results[i] = NaN;
      else if (statistic === 'mean') results[i] = this.#latest + this.#lag;
      else results[i] = statistic === 'stdev' ? Math.sqrt(variance) : variance;
    }
  }

  /** The earlier values keep the share `kept` of the weight, and the new one gets the rest, `share`. */
  #add(value: number, kept: number, share: number): void {
    const gap = this.#lag + (this.#latest - value);
    this.#seen = true;
    this.#freedom = kept * (kept * this.#freedom + 2 * share);
    if (Number.isFinite(gap)) {
      this.#latest = value;
      this.#lag = gap * kept;
      this.#variance = (kept > 0 ? kept * this.#variance : 0) + this.#lag * (share * gap);
      return;
    }
    // An infinity of weight 0 is left out, while a NaN stays.
    const mean = this.#latest + this.#lag;
    this.#latest = (kept > 0 || Number.isNaN(mean) ? mean * kept : 0) + value * share;
    this.#lag = 0;
    if (!Number.isFinite(this.#latest)) this.#variance = NaN;
    else this.#variance = kept > 0 ? Infinity : 0;
  }
}

export function decayingKernel(spec: DecaySpec): SeriesKernel {
  const { statistic, alpha, adjust, bias } = spec;
  const name = statistic === 'mean' ? 'decayingMean' : 'decayingVariance';
  const fast = fastSlider(name, [adjust, bias, statistic === 'stdev'], alpha);
  return { fewest: 1, fast, slider: () => new Decaying(spec) };
}

export {
  type Accumulator,
  type AccumulatorOptions,
  incrMean,
  incrMinMax,
  incrSum,
  incrVariance,
} from './accumulators.js';
export { type DecayOptions, ewMean, ewStdev, ewVariance } from './decaying.js';
export { diff } from './diff.js';
export { moving } from './moving.js';
export { movingCorrelation, movingCovariance } from './pairs.js';
export { cummax, cummin, cumprod, cumsum } from './scans.js';
export type { SeriesOptions, WindowOptions } from './types.js';
export {
  movingMax,
  movingMean,
  movingMedian,
  movingMin,
  movingQuantile,
  movingStdev,
  movingSum,
  movingVariance,
} from './windows.js';

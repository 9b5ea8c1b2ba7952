export type { AccumulatorOptions } from './api/accumulators.js';
export {
  type Accumulator,
  incrMean,
  incrMinMax,
  incrSum,
  incrVariance,
} from './api/accumulators.js';
export { configure } from './api/configure.js';
export { count } from './api/count.js';
export {
  arange,
  array,
  asarray,
  type CreateOptions,
  full,
  linspace,
  ones,
  scalar,
  zeros,
} from './api/create.js';
export { defineReduction, type ReductionDefinition, type States } from './api/define-reduction.js';
export { add, divide, map, multiply, polyval, signum, subtract } from './api/elementwise.js';
export { max, min } from './api/extremes.js';
export { findIndex, findLastIndex } from './api/find-index.js';
export { groupBy } from './api/group-by.js';
export { indexOf, lastIndexOf } from './api/index-of.js';
export { join } from './api/join.js';
export { mean } from './api/mean.js';
export { moving } from './api/moving.js';
export { median, midsummary, quantile, quantiles, trimmedMean, upperMidmean } from './api/order.js';
export { argmax, argmin } from './api/positions.js';
export { prod } from './api/prod.js';
export { reduceChunks } from './api/reduce-chunks.js';
export { cummax, cummin, cumprod, cumsum } from './api/scans.js';
export type { SeriesOptions, WindowOptions } from './api/series-types.js';
export { finish, merge, partial } from './api/states.js';
export { sum } from './api/sum.js';
export { all, any } from './api/truth.js';
export { tversky } from './api/tversky.js';
export type { Kernel, ReduceOptions, Reduction } from './api/types.js';
export { stdev, variance } from './api/variance.js';
export {
  movingMax,
  movingMean,
  movingMedian,
  movingMin,
  movingQuantile,
  movingStdev,
  movingSum,
  movingVariance,
} from './api/windows.js';
export type { DType, ElementOf } from './core/dtypes.js';
export type { ArrayInput } from './core/input.js';
export { NDArray } from './core/ndarray.js';
export type { Order } from './core/shape.js';
export type { PartialState } from './dispatch/pieces/stored.js';
export type { Explanation } from './dispatch/run.js';
export type { QuantileMethod } from './kernels/quantile.js';

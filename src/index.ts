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
} from './api/arrays/create.js';
export { configure } from './api/configure.js';
export {
  defineReduction,
  type ReductionDefinition,
  type States,
} from './api/custom/define-reduction.js';
export {
  add,
  divide,
  map,
  multiply,
  polyval,
  signum,
  subtract,
} from './api/elements/elementwise.js';
export { groupBy } from './api/groups/group-by.js';
export { reduceChunks } from './api/pieces/reduce-chunks.js';
export { finish, merge, partial } from './api/pieces/states.js';
export { count } from './api/reductions/count.js';
export { max, min } from './api/reductions/extremes.js';
export { findIndex, findLastIndex } from './api/reductions/find-index.js';
export { indexOf, lastIndexOf } from './api/reductions/index-of.js';
export { join } from './api/reductions/join.js';
export { mean } from './api/reductions/mean.js';
export {
  median,
  midsummary,
  quantile,
  quantiles,
  trimmedMean,
  upperMidmean,
} from './api/reductions/order.js';
export { argmax, argmin } from './api/reductions/positions.js';
export { prod } from './api/reductions/prod.js';
export { sum } from './api/reductions/sum.js';
export { all, any } from './api/reductions/truth.js';
export { tversky } from './api/reductions/tversky.js';
export { stdev, variance } from './api/reductions/variance.js';
export type { Kernel, ReduceOptions, Reduction } from './api/types.js';
export type { AccumulatorOptions } from './api/windows/accumulators.js';
export {
  type Accumulator,
  incrMean,
  incrMinMax,
  incrSum,
  incrVariance,
} from './api/windows/accumulators.js';
export { moving } from './api/windows/moving.js';
export { cummax, cummin, cumprod, cumsum } from './api/windows/scans.js';
export type { SeriesOptions, WindowOptions } from './api/windows/types.js';
export {
  movingMax,
  movingMean,
  movingMedian,
  movingMin,
  movingQuantile,
  movingStdev,
  movingSum,
  movingVariance,
} from './api/windows/windows.js';
export type { DType, ElementOf } from './core/dtypes.js';
export type { ArrayInput } from './core/input.js';
export { NDArray } from './core/ndarray.js';
export type { Order } from './core/shape.js';
export type { PartialState } from './dispatch/pieces/stored.js';
export type { Explanation } from './dispatch/reduce/run.js';
export type { QuantileMethod } from './kernels/order/quantile.js';

/** Every built-in reduction, and nothing else: states and workers find them here by name. */

export { count, countNonzero } from './count.js';
export { countDistinct, mode } from './distinct.js';
export { first, last } from './ends.js';
export { max, min } from './extremes.js';
export { findIndex, findLastIndex } from './find-index.js';
export { indexOf, lastIndexOf } from './index-of.js';
export { join } from './join.js';
export { logSumExp } from './log-sum-exp.js';
export { mean } from './mean.js';
export { norm } from './norm.js';
export {
  median,
  midsummary,
  quantile,
  quantiles,
  trimmedMean,
  upperMidmean,
} from './order.js';
export { correlation, covariance, dot } from './pairs.js';
export { argmax, argmin } from './positions.js';
export { prod } from './prod.js';
export { kurtosis, skewness } from './shape.js';
export { sum } from './sum.js';
export { all, any } from './truth.js';
export { tversky } from './tversky.js';
export { stdev, variance } from './variance.js';

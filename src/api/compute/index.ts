export { incrmminmax, incrmsum, incrmvariance } from './accumulators.js';
export { arrayfun } from './arrayfun.js';
export type { ArrayFun, ArrayFunOptions } from './arrayfun-types.js';
export { type FindOptions, find } from './find.js';
export { type MmeanOptions, mmean } from './mmean.js';
export {
  midsummary,
  quantile,
  type SortedOption,
  type TruncmeanOptions,
  truncmean,
  umidmean,
} from './order.js';
export { type PolyvalOptions, polyval } from './polyval.js';
export { type SignumOptions, signum } from './signum.js';
export { type TverskyOptions, tversky } from './tversky.js';
export type { Accessor, DTypeName, List, Matrix } from './types.js';
export { type VarianceOptions, variance } from './variance.js';

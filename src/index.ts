export { concat, stack } from './api/arrays/concat.js';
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
export { take } from './api/arrays/take.js';
export { configure, environment } from './api/configure.js';
export {
  defineReduction,
  type FormulaDefinition,
  type ReductionDefinition,
  type States,
} from './api/custom/define-reduction.js';
export * from './api/distributions/index.js';
export * from './api/elements/index.js';
export { type GroupOptions, groupBy } from './api/groups/group-by.js';
export { type GroupsOptions, groups } from './api/groups/groups.js';
export { summarize } from './api/groups/summarize.js';
export { reduceChunks } from './api/pieces/reduce-chunks.js';
export { finish, merge, partial } from './api/pieces/states.js';
export type { ChunkOptions } from './api/pieces/types.js';
export * from './api/reductions/index.js';
export type { Kernel, ReduceOptions, Reduction, StandIn } from './api/types.js';
export * from './api/windows/index.js';
export type { DType, ElementOf } from './core/dtypes.js';
export type { ArrayInput, ArrayOrLazy } from './core/input.js';
export type { LazyArray } from './core/lazy/lazy-array.js';
export { NDArray } from './core/ndarray.js';
export type { Order } from './core/shape.js';
export type { Groups } from './dispatch/groups/groups.js';
export type { PartialState } from './dispatch/pieces/stored.js';
export type { Explanation } from './dispatch/reduce/run.js';
export type { Environment } from './kernels/engine/current.js';
export type { QuantileMethod } from './kernels/order/quantile.js';

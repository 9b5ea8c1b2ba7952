/** The public types of a call on chunks, here or on a cluster. */
import type { DType } from '../../core/dtypes.js';
import type { LazyArray } from '../../core/lazy/lazy-array.js';
import type { Groups } from '../../dispatch/groups/groups.js';
import type { Control } from '../../dispatch/pieces/chunks/watch.js';
import type {
  ArgsOfAll,
  KeyOf,
  Labels,
  OptionsOfAll,
  Reductions,
  ResultsOf,
} from '../groups/types.js';
import type {
  AnyReduction,
  ArgsOf,
  DtypeOption,
  OwnOptionsOf,
  ReduceOptions,
  ResultOf,
} from '../types.js';

export type ReductionOrSeveral<Op> = AnyReduction | Reductions<Op>;
export type GroupsOption = Groups | Labels;

/** The options of `reduceChunks`, beside the reduction's. `T` is the dtype that `transform` gives. */
export interface ChunkOptions<G = GroupsOption, T extends DType = DType> extends Control {
  /** Groups, or their labels, along the reduced dimension. The result is then `{ keys, values }`. */
  groups?: G | undefined;
  /** With `groups`: a position, as from `argmax`, counts in the source and not within its group. */
  absolute?: boolean | undefined;
  /** `false` gives the stored values of a Zarr array, whatever its attributes declare. */
  decode?: boolean | undefined;
  /** Is called once, with a stand-in for the decoded source, to which it applies element-wise functions. */
  transform?: ((x: LazyArray) => LazyArray<T>) | undefined;
  /** The most bytes of chunks to hold for a reduction that needs whole lanes; 1 GiB by default. */
  maxBytes?: number | undefined;
}

/** What follows the source. */
export type ChunkArguments<Op, D extends DType, Value, G, T extends DType> = [
  ...args: Op extends AnyReduction ? ArgsOf<Op> : ArgsOfAll<Op>,
  options?: ReduceOptions<never, Value> &
    (Op extends AnyReduction ? OwnOptionsOf<Op> : OptionsOfAll<Op>) &
    DtypeOption<D> &
    ChunkOptions<G, T>,
];

export type Transformed<X, T extends DType> = [T] extends [never] ? X : LazyArray<T>;

type Values<Op, X, D extends DType, Value> = Op extends AnyReduction
  ? ResultOf<Op, X, D, Value>
  : ResultsOf<Op, X, D, Value>;

export type ChunkResult<Op, X, D extends DType, Value, G> = [G] extends [never]
  ? Values<Op, X, D, Value>
  : { keys: KeyOf<G>[]; values: Values<Op, X, D, Value> };

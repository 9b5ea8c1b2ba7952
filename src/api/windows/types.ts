import type { DType } from '../../core/dtypes.js';
import type { ArrayInput, ArrayOrLazy, ItemOf } from '../../core/input.js';
import type { Output } from '../../dispatch/options.js';
import type { DtypeOption, ReadOptions, Result } from '../types.js';

/** The options of scans and windows. */
export interface SeriesOptions<Item = unknown, Value = unknown> extends ReadOptions<Item, Value> {
  /** The dimension to run along; the last by default. */
  dim?: number | undefined;
}

/** The options that windows have besides. */
export interface WindowOptions {
  /** Give a result for every position, the first ones from shorter windows. */
  partial?: boolean | undefined;
  /** A window with fewer values that are not NaN gives NaN. */
  minCount?: number | undefined;
}

/** A scan or a window, with the output policy `O`, the arguments `Args` after `x` and its `Own` options. */
export interface Series<O extends Output, Args extends readonly unknown[] = [], Own = unknown> {
  <X extends ArrayOrLazy, D extends DType = never, Value = never>(
    x: X,
    ...rest: [...args: Args, options?: SeriesOptions<ItemOf<X>, Value> & Own & DtypeOption<D>]
  ): NoInfer<Result<O, X, D, Value, number>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<X extends ArrayOrLazy, Out extends ArrayInput>(
    x: X,
    ...rest: [...args: Args, out: Out, options?: SeriesOptions<ItemOf<X>> & Own]
  ): Out;
}

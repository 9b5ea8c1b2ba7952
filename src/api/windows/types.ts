import type { DType } from '../../core/dtypes.js';
import type { ArrayInput, ArrayOrLazy, DTypeOf, ItemOf, Mask } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import type { Output } from '../../dispatch/options.js';
import type { DtypeOption, ReadOptions, Result } from '../types.js';

/** The options of scans and windows. */
export interface SeriesOptions<Item = unknown, Value = unknown> extends ReadOptions<Item, Value> {
  /** The dimension to run along; the last by default. */
  dim?: number | undefined;
  /** Booleans or integers, broadcast to `x`. Only positions that are true, or not 0, take part. */
  where?: Mask | boolean | undefined;
}

/** The options that windows have besides. */
export interface WindowOptions {
  /** Give a result for every position, the first ones from shorter windows. */
  partial?: boolean | undefined;
  /** Give a result for every position, from the window around it, cut short at the ends. */
  center?: boolean | undefined;
  /** A window with fewer values that are neither masked nor NaN gives NaN. */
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

/** A scan whose `Own` options cannot all be left out. */
export interface SeriesWithOptions<Own> {
  <X extends ArrayOrLazy, D extends DType = never, Value = never>(
    x: X,
    options: SeriesOptions<ItemOf<X>, Value> & Own & DtypeOption<D>,
  ): NoInfer<Result<'float', X, D, Value, number>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<X extends ArrayOrLazy, Out extends ArrayInput>(
    x: X,
    out: Out,
    options: SeriesOptions<ItemOf<X>> & Own,
  ): Out;
}

/** Stands for two inputs, whose result is `float32` only if both are. */
type Both<Inputs> = NDArray<[DTypeOf<Inputs>] extends ['float32'] ? 'float32' : 'float64'>;

/** A window over two arrays, which broadcast together. */
export interface WindowOfPairs<Own = unknown> {
  <A extends ArrayOrLazy, B extends ArrayOrLazy, D extends DType = never, Value = never>(
    a: A,
    b: B,
    window: number,
    options?: SeriesOptions<ItemOf<A | B>, Value> & WindowOptions & Own & DtypeOption<D>,
  ): NoInfer<Result<'float', Both<A | B>, D, Value, number>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<A extends ArrayOrLazy, B extends ArrayOrLazy, Out extends ArrayInput>(
    a: A,
    b: B,
    window: number,
    out: Out,
    options?: SeriesOptions<ItemOf<A | B>> & WindowOptions & Own,
  ): Out;
}

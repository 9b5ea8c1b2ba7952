/** The public types that all reductions share. */

import type { BigDType, Buffers, DType, ElementOf, FloatDType } from '../core/dtypes.js';
import type { ArrayInput, ArrayOrLazy, DTypeOf, ItemOf, Mask } from '../core/input.js';
import type { LazyArray } from '../core/lazy/lazy-array.js';
import type { NDArray } from '../core/ndarray.js';
import type { Output } from '../dispatch/options.js';
import type { Explanation } from '../dispatch/reduce/run.js';

/** How elements are read. `Item` is an element of `x`, and `Value` what the accessor gives. */
export interface ReadOptions<Item = unknown, Value = unknown> {
  /** Leave NaN out. By default a NaN makes the result NaN. */
  skipNaN?: boolean | undefined;
  /** Gives the value of an element. `flatIndex` is its row-major position in `x`. */
  accessor?: ((element: Item, flatIndex: number) => Value) | undefined;
}

/** The options of every reduction. */
export interface ReduceOptions<Item = unknown, Value = unknown> extends ReadOptions<Item, Value> {
  /** The dimensions to reduce together, as one lane. Negative ones count from the end. */
  dims?: readonly number[] | Int32Array | undefined;
  /** One dimension to reduce. Not together with `dims`. */
  dim?: number | undefined;
  /** Keep the reduced dimensions, with size 1. */
  keepdims?: boolean | undefined;
  /** Booleans or integers, broadcast to `x`. Only positions that are true, or not 0, take part. */
  where?: Mask | boolean | undefined;
  /** For a numeric reduction: a lane in which fewer elements take part gives NaN. */
  minCount?: number | undefined;
}

/**
 * What a formula gets in place of data. It can be passed to element-wise functions and reductions.
 * It is typed as a lazy array so that a reduction needs only one signature: with two, a union such as
 * that of `[sum, mean]` cannot be called, nor can one be passed to `then`.
 */
export interface StandIn extends LazyArray<never> {
  /** Tells it from an array, for the type checker. It has no value. */
  readonly standsIn: true;
}

/** `Otherwise`, unless `X` is known to be a stand-in. */
export type StandInOr<X, Otherwise> = X extends StandIn
  ? unknown extends X
    ? Otherwise
    : StandIn
  : Otherwise;

/** The option of the reductions that take weights. */
export interface WeightOptions {
  /** How many copies each element counts as. Along one reduced dimension, a vector runs along that. */
  weights?: ArrayOrLazy | undefined;
}

export interface DtypeOption<D extends DType> {
  /** The dtype of the result. It never lowers the working precision. */
  dtype?: D | undefined;
}

/** The dtypes that a result may be asked for in. */
export type DtypesFor<O extends Output> = O extends 'index' ? 'int32' | 'int64' | 'generic' : DType;

/** The dtype that the output policy `O` gives for input of dtype `D`. */
export type DefaultDType<O extends Output, D extends DType> = O extends DType
  ? O
  : O extends 'same'
    ? D
    : O extends 'index'
      ? 'int32'
      : D extends (O extends 'float' ? 'float32' : FloatDType | BigDType)
        ? D
        : 'float64';

type ResultIn<D extends DType, Generic> = NDArray<D, D extends 'generic' ? Generic : ElementOf<D>>;

/**
 * The result for input `X`. `Asked` is the `dtype` option and `Value` the accessor's result, each
 * `never` where absent. `Generic` is the element type of a `generic` result.
 */
export type Result<O extends Output, X, Asked extends DType, Value, Generic = unknown> = ResultIn<
  [Asked] extends [never]
    ? DefaultDType<O, [Value] extends [never] ? DTypeOf<X> : 'generic'>
    : Asked,
  Generic
>;

/** A scalar for all lanes, or an array that is broadcast to them. */
export type PerLane<T> = T | ArrayOrLazy;

/** Reduces the `n` elements `data[offset + i * stride]`. */
export type Kernel<Data, Args extends readonly unknown[] = [], Returned = unknown> = (
  n: number,
  data: Data,
  stride: number,
  offset: number,
  ...args: Args
) => Returned;

/** The part of a reduction that does not depend on its argument forms. */
export interface Registrable<KernelArgs extends readonly unknown[]> {
  /** Overrides the kernel for a dtype, SIMD included, until the returned function is called. */
  register<D extends DType>(dtype: D, kernel: Kernel<Buffers[D], KernelArgs>): () => void;
}

/**
 * A reduction with the output policy `O`, the arguments `Args` after `x`, and the options `Own`
 * beside the common ones. A registered kernel gets `KernelArgs`.
 */
export interface Reduction<
  O extends Output = Output,
  Args extends readonly unknown[] = [],
  Own = unknown,
  KernelArgs extends readonly unknown[] = [],
  Generic = number,
> extends Registrable<KernelArgs> {
  <X extends ArrayOrLazy, D extends DtypesFor<O> = never, Value = never>(
    x: X,
    ...rest: [...args: Args, options?: ReduceOptions<ItemOf<X>, Value> & Own & DtypeOption<D>]
  ): NoInfer<StandInOr<X, Result<O, X, D, Value, Generic>>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<X extends ArrayOrLazy, Out extends ArrayInput>(
    x: X,
    ...rest: [...args: Args, out: Out, options?: ReduceOptions<ItemOf<X>> & Own]
  ): Out;
  /** Says how the call would run, and computes nothing. */
  explain<X extends ArrayOrLazy>(
    x: X,
    ...rest: [...args: Args, options?: ReduceOptions<ItemOf<X>> & Own & DtypeOption<DtypesFor<O>>]
  ): Explanation;
  /** Carries the type parameters to functions that take a reduction. It has no value. */
  readonly types?: { output: O; args: Args; own: Own; generic: Generic };
}

/** The dtype of several inputs together. */
type CommonInput<Inputs, All = DTypeOf<Inputs>> = NDArray<
  { [D in DType]: [All] extends [D] ? D : never }[DType] extends infer One extends DType
    ? [One] extends [never]
      ? 'float64'
      : One
    : never
>;

/** A reduction of `x` and the further inputs `Others`, which broadcast together. */
export interface ReductionOfSeveral<
  O extends Output = Output,
  Others extends readonly ArrayOrLazy[] = [y: ArrayOrLazy],
  Args extends readonly unknown[] = [],
  Own = unknown,
> {
  <X extends ArrayOrLazy, Y extends ArrayOrLazy, D extends DtypesFor<O> = never, Value = never>(
    x: X,
    ...rest: [
      ...others: { [At in keyof Others]: At extends '0' ? Y : Others[At] },
      ...args: Args,
      options?: ReduceOptions<ItemOf<X | Y>, Value> & Own & DtypeOption<D>,
    ]
  ): NoInfer<
    StandInOr<
      X,
      Result<
        O,
        Others['length'] extends 1 ? CommonInput<X | Y> : CommonInput<X | Y> | NDArray<'float64'>,
        D,
        Value,
        number
      >
    >
  >;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<Out extends ArrayInput>(
    x: ArrayOrLazy,
    ...rest: [...others: Others, ...args: Args, out: Out, options?: ReduceOptions<never> & Own]
  ): Out;
  /** Says how the call would run, and computes nothing. */
  explain(
    x: ArrayOrLazy,
    ...rest: [
      ...others: Others,
      ...args: Args,
      options?: ReduceOptions<never> & Own & DtypeOption<DtypesFor<O>>,
    ]
  ): Explanation;
  /** Overrides the kernel for a dtype. It gets `n`, then `data, stride, offset` for each input, then the arguments. */
  register<D extends DType>(
    dtype: D,
    kernel: Kernel<
      Buffers[D],
      [data: Buffers[D], stride: number, offset: number, ...rest: never[]]
    >,
  ): () => void;
  /** Carries the type parameters to functions that take a reduction. It has no value. */
  readonly types?: { output: O; args: [...Others, ...Args]; own: Own; generic: number };
}

/** Any reduction, whatever its arguments. */
export interface AnyReduction {
  readonly name: string;
  explain(...args: never): Explanation;
}

type TypesOf<Op> = Op extends { readonly types?: infer Types extends { output: Output } }
  ? Types
  : { output: Output; args: unknown[]; own: unknown; generic: unknown };

/** The arguments of a reduction after `x`. */
export type ArgsOf<Op> =
  TypesOf<Op> extends { args: infer Args extends readonly unknown[] } ? Args : unknown[];

/** The options of a reduction beside the common ones. */
export type OwnOptionsOf<Op> = TypesOf<Op> extends { own: infer Own } ? Own : unknown;

/** The result of a reduction for input `X`. */
export type ResultOf<Op, X, Asked extends DType, Value> = Result<
  TypesOf<Op>['output'],
  X,
  Asked,
  Value,
  TypesOf<Op> extends { generic: infer Generic } ? Generic : unknown
>;

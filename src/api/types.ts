/** The public types that all reductions share. */
import type { BigDType, Buffers, DType, ElementOf, FloatDType } from '../core/dtypes.js';
import type { ArrayInput, DTypeOf, ItemOf } from '../core/input.js';
import type { NDArray } from '../core/ndarray.js';
import type { Output } from '../dispatch/reduce/definition.js';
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
  dims?: readonly number[] | undefined;
  /** One dimension to reduce. Not together with `dims`. */
  dim?: number | undefined;
  /** Keep the reduced dimensions, with size 1. */
  keepdims?: boolean | undefined;
  /** A `bool` array, broadcast to `x`. Only true positions take part. */
  where?: ArrayInput | boolean | undefined;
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
export type PerLane<T> = T | ArrayInput;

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
  <X extends ArrayInput, D extends DtypesFor<O> = never, Value = never>(
    x: X,
    ...rest: [...args: Args, options?: ReduceOptions<ItemOf<X>, Value> & Own & DtypeOption<D>]
  ): NoInfer<Result<O, X, D, Value, Generic>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<X extends ArrayInput, Out extends ArrayInput>(
    x: X,
    ...rest: [...args: Args, out: Out, options?: ReduceOptions<ItemOf<X>> & Own]
  ): Out;
  /** Says how the call would run, and computes nothing. */
  explain<X extends ArrayInput>(
    x: X,
    ...rest: [...args: Args, options?: ReduceOptions<ItemOf<X>> & Own & DtypeOption<DtypesFor<O>>]
  ): Explanation;
  /** Carries the type parameters to functions that take a reduction. It has no value. */
  readonly types?: { output: O; args: Args; own: Own; generic: Generic };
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

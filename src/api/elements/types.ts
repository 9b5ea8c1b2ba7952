/** The public types of element-wise functions. Each has one signature, which `ReturnType` and `then` need. */
import type { DType, ElementOf } from '../../core/dtypes.js';
import type { ArrayInput, ArrayOrLazy, DTypeOf } from '../../core/input.js';
import type { LazyArray } from '../../core/lazy/lazy-array.js';
import type { NDArray } from '../../core/ndarray.js';
import type { DtypeOption, StandIn } from '../types.js';

export type AnyOperand<Bare = never> = ArrayInput | LazyArray | number | bigint | boolean | Bare;

type ArrayDTypes<X> = X extends ArrayOrLazy ? DTypeOf<X> : never;
type FloatOfDTypes<D> = [D] extends [never]
  ? 'float64'
  : [D] extends ['float32']
    ? 'float32'
    : DType extends D
      ? 'float32' | 'float64'
      : 'float64';

/** `float32` where every array among `X` is, else `float64`. */
export type FloatOf<X> = FloatOfDTypes<ArrayDTypes<X>>;

/** What a function gives: a float, a `bool`, or the dtype of its operand. */
type Gives = 'float' | 'bool' | 'same';
type Natural<G extends Gives, X> = G extends 'bool'
  ? 'bool'
  : G extends 'float'
    ? FloatOf<X>
    : X extends ArrayOrLazy
      ? DTypeOf<X>
      : 'float64';

/** The result where an operand among `X` is lazy, or is a stand-in. */
type Deferred<X, D extends DType> = [Extract<X, StandIn>] extends [never] ? LazyArray<D> : StandIn;

/** `Lazy` where the operand `X` is lazy. One of which nothing is known counts as stored. */
type IfLazy<X, Lazy, Stored, Whole = X> = X extends LazyArray
  ? AnyOperand extends Whole
    ? Stored
    : Lazy
  : Stored;

/** The result for up to three operands. */
type Outcome<
  D extends DType,
  Stored,
  A,
  B = number,
  C = number,
  Lazy = Deferred<A | B | C, D>,
> = NoInfer<IfLazy<A, Lazy, IfLazy<B, Lazy, IfLazy<C, Lazy, Stored>>>>;

/** An element-wise function of one operand, after the arguments `Before`. */
export interface Unary<G extends Gives = 'float', Before extends readonly unknown[] = []> {
  <X extends AnyOperand, D extends DType = Natural<G, X>>(
    ...args: [...before: Before, x: X, options?: DtypeOption<D>]
  ): Outcome<
    D,
    NDArray<D, G extends 'same' ? (D extends 'generic' ? number : ElementOf<D>) : ElementOf<D>>,
    X
  >;
  /** Writes the result into `out`, which may overlap `x`, and returns `out`. */
  assign<Out extends ArrayInput>(...args: [...before: Before, x: AnyOperand, out: Out]): Out;
}

/** An element-wise function of two operands, which may also be bare values of the type `Bare`. */
export interface Binary<G extends Gives = 'float', Bare = never> {
  <A extends AnyOperand<Bare>, B extends AnyOperand<Bare>, D extends DType = Natural<G, A | B>>(
    a: A,
    b: B,
    options?: DtypeOption<D>,
  ): Outcome<D, NDArray<D>, A, B>;
  /** Writes the result into `out`, which may overlap an operand, and returns `out`. */
  assign<Out extends ArrayInput>(a: AnyOperand<Bare>, b: AnyOperand<Bare>, out: Out): Out;
}

/** An element-wise function of three operands. The `First` may be a condition, which has no say in the dtype. */
export interface Ternary<First extends 'value' | 'condition'> {
  <
    A extends AnyOperand,
    B extends AnyOperand,
    C extends AnyOperand,
    D extends DType = FloatOf<(First extends 'value' ? A : never) | B | C>,
  >(
    a: A,
    b: B,
    c: C,
    options?: DtypeOption<D>,
  ): Outcome<D, NDArray<D>, A, B, C>;
  /** Writes the result into `out`, which may overlap an operand, and returns `out`. */
  assign<Out extends ArrayInput>(a: AnyOperand, b: AnyOperand, c: AnyOperand, out: Out): Out;
}

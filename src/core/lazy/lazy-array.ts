import type { DType, ElementOf } from '../dtypes.js';
import { showShape } from '../errors.js';
import type { NDArray } from '../ndarray.js';
import { lengthOf, type Order, type Shape } from '../shape.js';
import type { Expression } from './expression.js';

/** An array whose elements are computed when they are read, a block at a time. `lazy` makes one. */
export abstract class LazyArray<D extends DType = DType> {
  readonly dtype: D;
  readonly shape: Shape;
  readonly ndims: number;
  /** Tells it from other arrays, for the type checker. It has no value. */
  declare readonly lazyElement: ElementOf<D>;
  /** @internal */
  readonly length: number;
  /** @internal The order of a result that is made from it. */
  readonly order: Order;
  /** @internal */
  readonly expression: Expression;

  /** @internal */
  constructor(expression: Expression, shape: Shape, order: Order) {
    this.dtype = expression.dtype as D;
    this.shape = Object.freeze([...shape]);
    this.ndims = shape.length;
    this.length = lengthOf(shape);
    this.order = order;
    this.expression = expression;
    Object.freeze(this);
  }

  /** Lets the type checker refuse floats as a mask. It has no value. */
  holds?(dtype: D): void;

  /** @internal Computes all of it. */
  abstract evaluate(caller: string): NDArray;

  /** @internal Another lazy array. */
  abstract derive(expression: Expression, shape: Shape, order: Order): LazyArray;

  toString(): string {
    return `LazyArray ${this.dtype} ${showShape(this.shape)}`;
  }

  /** @internal */
  valueOf(): never {
    throw new TypeError('valueOf: a lazy array has no value yet; evaluate it with array(x)');
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

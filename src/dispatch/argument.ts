import { addresser } from '../core/axes.js';
import { elementAt } from '../core/cast.js';
import type { Check } from '../core/checks.js';
import type { Data, DType } from '../core/dtypes.js';
import { isArrayInput, toNDArray } from '../core/input.js';
import { type Leaf, leafOf } from '../core/lazy/expression.js';
import { withoutRepeats } from '../core/overlap.js';
import { contiguousStrides, lengthOf, type Order, type Shape } from '../core/shape.js';
import { broadcast, transpose } from '../core/views.js';

/** An argument's value for the lane whose result goes to an index of the result's buffer. */
export interface Argument {
  (lane: number): unknown;
  /** It is a scalar, the same for every lane. */
  readonly uniform?: boolean | undefined;
}

/** Where the lanes of a call lie: one for each point of `keptShape`, numbered in the order of `x`. */
export interface Lanes {
  readonly caller: string;
  readonly keptShape: Shape;
  readonly x: { readonly order: Order };
}

export function uniform(value: unknown): Argument {
  return Object.assign(() => value, { uniform: true });
}

/** A scalar for all lanes, or an array broadcast to them. Every value is checked before any is used. */
export function bindPerLane(
  { caller, keptShape, x }: Lanes,
  name: string,
  value: unknown,
  check?: Check<unknown>,
): Argument {
  const checked = (item: unknown): unknown => (check ? check(caller, name, item) : item);
  if (!isArrayInput(value)) return uniform(checked(value));
  const array = toNDArray(caller, name, value);
  const layout = broadcast(caller, name, array, keptShape);
  const { dtype, data } = array;
  const distinct = withoutRepeats(array);
  const own = addresser(distinct);
  for (let i = 0, n = check ? lengthOf(distinct.shape) : 0; i < n; i++)
    checked(elementAt(dtype, data, own(i)));
  const address = addresser(x.order === 'row-major' ? layout : transpose(layout));
  return (lane) => checked(elementAt(dtype, array.checkIntact(caller, name).data, address(lane)));
}

export function perLane(
  name: string,
  check?: Check<unknown>,
): (lanes: Lanes, value: unknown) => Argument {
  return (lanes, value) => bindPerLane(lanes, name, value, check);
}

type Shaped = { readonly kept: Shape; readonly dims: Shape; readonly x: { readonly shape: Shape } };

/** A leaf over the shape of a call, from a value for each lane, or from one for all. */
export function perLaneLeaf(lanes: Lanes & Shaped, dtype: DType, data: Data): Leaf {
  const { x, kept, keptShape } = lanes;
  const own = contiguousStrides(keptShape, x.order);
  const strides = x.shape.map((_, dim) => (data.length > 1 ? (own[kept.indexOf(dim)] ?? 0) : 0));
  const shape = x.shape.map((size, dim) => (kept.includes(dim) ? size : 1));
  return leafOf({ dtype, data, shape, strides, offset: 0 });
}

/** An array over the shape of the call, from one with an element for each position of a lane. */
export function perPosition(
  { x: { shape }, dims }: Shaped,
  dtype: Leaf['dtype'],
  data: Leaf['data'],
): Leaf {
  const ascending = dims.toSorted((a, b) => a - b);
  const own = contiguousStrides(ascending.map((dim) => shape[dim]));
  const strides = shape.map((_, dim) => own[ascending.indexOf(dim)] ?? 0);
  return leafOf({ dtype, data, shape, strides, offset: 0 });
}

import { addresser } from '../core/axes.js';
import { elementAt } from '../core/cast.js';
import type { Check } from '../core/checks.js';
import { isArrayInput, toNDArray } from '../core/input.js';
import type { Order, Shape } from '../core/shape.js';
import { broadcast, transpose } from '../core/views.js';
import type { Argument, Binder } from './reduce/definition.js';

/** Where the lanes of a call lie: one for each point of `keptShape`, numbered in the order of `x`. */
export interface Lanes {
  readonly caller: string;
  readonly keptShape: Shape;
  readonly x: { readonly order: Order };
}

/** A scalar for all lanes, or an array broadcast to them. Every value is checked before any is used. */
export function bindPerLane(
  { caller, keptShape, x }: Lanes,
  name: string,
  value: unknown,
  check?: Check<unknown>,
): Argument {
  const checked = (item: unknown): unknown => (check ? check(caller, name, item) : item);
  if (!isArrayInput(value)) {
    const scalar = checked(value);
    return () => scalar;
  }
  const array = toNDArray(caller, name, value);
  const layout = broadcast(caller, name, array, keptShape);
  const own = addresser(array);
  if (check)
    for (let i = 0; i < array.length; i++) checked(elementAt(array.dtype, array.data, own(i)));
  const address = addresser(x.order === 'row-major' ? layout : transpose(layout));
  return (lane) => checked(elementAt(array.dtype, array.data, address(lane)));
}

export function perLane(name: string, check?: Check<unknown>): Binder {
  return (call, value) => bindPerLane(call, name, value, check);
}

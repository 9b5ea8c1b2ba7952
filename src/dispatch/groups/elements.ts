/** When the generic elements of a call are copied before they are grouped. */
import { type Expression, leafOf } from '../../core/lazy/expression.js';
import { NDArray } from '../../core/ndarray.js';
import { elementsOf } from '../read/generic-copy.js';
import type { Input } from '../read/input.js';
import type { Call } from '../reduce/definition.js';

/** Whether reading an input as numbers could meet an element that is refused. */
export function mayHoldOthers(input: Input): boolean {
  if (input.dtype !== 'generic') return false;
  const isNumeric = (item: unknown): boolean => typeof item === 'number' || item === null;
  return !(input instanceof NDArray && (input.data as unknown[]).every(isNumeric));
}

/** The calls with what their accessor gives in place of their inputs, so that it is called once for an element. */
export function withElements<C extends Call>(calls: readonly C[]): C[] {
  const numeric = calls.every(({ definition }) => definition.numeric);
  const known: NDArray[] = [];
  return calls.map((call) => {
    if (!call.accessor) return call;
    const [x, ...others] = [call.x, ...call.others].map((input, i) => {
      known[i] ??= elementsOf(call, input, numeric);
      return known[i];
    });
    return { ...call, x, others, accessor: undefined };
  });
}

function floatsOf(items: readonly unknown[]): Float64Array | undefined {
  const floats = new Float64Array(items.length);
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item !== 'number') return undefined;
    floats[i] = item;
  }
  return floats;
}

/**
 * Makes the function that puts a float64 copy, which an engine can read, in the place of a plain array of
 * only numbers. One that is longer than the `length` elements that are read stays as it is.
 */
export function floatCopier(length: number): (value: Expression) => Expression {
  const copies = new Map<unknown, Float64Array | undefined>();
  return (value) => {
    if (value.kind !== 'leaf' || !Array.isArray(value.data) || value.data.length > length)
      return value;
    if (!copies.has(value.data)) copies.set(value.data, floatsOf(value.data));
    const data = copies.get(value.data);
    return data ? leafOf({ ...value, dtype: 'float64', data }) : value;
  };
}

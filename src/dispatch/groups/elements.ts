/** When the generic elements of a call are copied before they are grouped. */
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

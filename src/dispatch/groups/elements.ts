/** Generic elements, read once and in their own terms. */
import { addresser } from '../../core/axes.js';
import { allocate } from '../../core/memory.js';
import { NDArray } from '../../core/ndarray.js';
import { contiguousStrides } from '../../core/shape.js';
import { expressionOf, type Input } from '../read/input.js';
import { readerOf } from '../read/reader.js';
import { accessed, expressionsOf } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';

/** Whether reading an input as numbers could meet an element that is refused. */
export function mayHoldOthers(input: Input): boolean {
  if (input.dtype !== 'generic') return false;
  const isNumeric = (item: unknown): boolean => typeof item === 'number' || item === null;
  return !(input instanceof NDArray && (input.data as unknown[]).every(isNumeric));
}

/**
 * The values that a call reads of one of its inputs, with NaN where it is masked. An accessor gets the
 * flat index in `x`, and an error names the index there, however the values are rearranged later.
 */
export function elementsOf(call: Call, input: Input, numeric: boolean | undefined): NDArray {
  const { caller, x, accessor, mask } = call;
  const own = expressionOf(input);
  const value = accessor ? accessed(caller, own, x.shape, accessor, numeric) : own;
  const selection = { values: [value], mask: mask && expressionOf(mask), numeric };
  const source = sourceOf(caller, x.shape, expressionsOf(selection));
  const reader = readerOf(source, selection);
  const addressers = source.leaves.map(addresser);
  const values = whileReading(source, () =>
    allocate(caller, 'generic', x.length).map((_, i) => {
      const at = addressers.map((addressOf) => addressOf(i));
      return reader.isUnmasked(at) ? reader.element(at) : NaN;
    }),
  );
  return new NDArray('generic', values, x.shape, contiguousStrides(x.shape), 0, x.order);
}

/** The calls with what their accessor gives in place of their inputs, so that it is called once for an element. */
export function withElements(calls: readonly Call[]): Call[] {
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

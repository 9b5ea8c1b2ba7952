/** Generic elements, read once and in their own terms, for a driver that rearranges them. */
import { addresser } from '../../core/axes.js';
import { sourceOf, whileReading } from '../../core/lazy/source.js';
import { allocate } from '../../core/memory.js';
import { NDArray } from '../../core/ndarray.js';
import { contiguousStrides } from '../../core/shape.js';
import { expressionOf, type Input } from './input.js';
import { readerOf } from './reader.js';
import { type Accessor, accessed, expressionsOf } from './selection.js';

/** What a call says of how its inputs are read. They broadcast to the shape of `x`. */
interface Access {
  readonly caller: string;
  readonly x: Input;
  readonly accessor?: Accessor | undefined;
  readonly mask?: Input | undefined;
}

/**
 * The values that a call reads of one of its inputs, with NaN where it is masked. An accessor gets the
 * flat index in `x`, and an error names the index there, however the values are rearranged later.
 */
export function elementsOf(call: Access, input: Input, numeric: boolean | undefined): NDArray {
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

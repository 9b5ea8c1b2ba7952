/** Reads one array of a source, in JavaScript. */

import { addresser } from '../../core/axes.js';
import { elementAt } from '../../core/cast.js';
import { type Data, holdsNumbers, type NumberArray } from '../../core/dtypes.js';
import { isColumn, type Leaf } from '../../core/lazy/expression.js';
import { allocate } from '../../core/memory.js';
import { withoutRepeats } from '../../core/overlap.js';
import { coordinatesOf } from '../../core/shape.js';
import { readers } from '../../core/transfer.js';
import { toNumber } from './selection.js';

/** Reads `n` elements, `stride` apart from `address`, as float64 into `to` from `at`. */
export type ReadLeaf = (
  n: number,
  stride: number,
  address: number,
  to: Float64Array,
  at: number,
) => void;

/** The most elements that are taken out of a column at once. */
const SPAN = 4096;
/** The most where they are read one by one. */
const AHEAD = 256;

/** The element at `address` of a leaf, as a number. */
export function numberIn(caller: string, leaf: Leaf, address: number, element: unknown): number {
  return toNumber(caller, element, () => {
    const distinct = withoutRepeats(leaf);
    const addressOf = addresser(distinct);
    let position = 0;
    while (addressOf(position) !== address) position++;
    return coordinatesOf(distinct.shape, position);
  });
}

/** A function from an address to the element there, as users see it. */
export function leafElementOf(caller: string, { dtype, data }: Leaf): (address: number) => unknown {
  if (!isColumn(data)) return (address) => elementAt(dtype, data, address);
  // A copy costs as much as many elements do, so where they are asked for in turn, it reads ahead.
  const ahead = allocate(caller, dtype, Math.min(AHEAD, data.length));
  let first = 0;
  let end = 0;
  return (address) => {
    if (address < first || address >= end) {
      const count = address === end ? Math.min(AHEAD, data.length - address) : 1;
      data.copy(address, count, ahead, 0);
      first = address;
      end = address + count;
    }
    return elementAt(dtype, ahead, address - first);
  };
}

/** Reads from `data`, which holds the leaf's elements from the address `first` on. */
function dataReader(caller: string, leaf: Leaf, data: Data, first = 0): ReadLeaf {
  const { dtype } = leaf;
  if (dtype === 'generic')
    return (n, stride, address, to, at) => {
      for (let i = 0, place = address; i < n; i++, place += stride) {
        const item = data[place - first];
        if (typeof item === 'number') to[at + i] = item;
        else to[at + i] = item === null ? NaN : numberIn(caller, leaf, place, item);
      }
    };
  const numbers = data as NumberArray;
  const converts = holdsNumbers(dtype) && dtype !== 'bool';
  return (n, stride, address, to, at) => {
    const start = address - first;
    // The runtime converts a long run many times faster than a loop does.
    if (converts && stride === 1 && n > 64) to.set(numbers.subarray(start, start + n), at);
    else readers[dtype](n, numbers, stride, start, to, at);
  };
}

export function leafReaderOf(caller: string, leaf: Leaf): ReadLeaf {
  const { data: column } = leaf;
  if (!isColumn(column)) return dataReader(caller, leaf, column);
  let span: Data | undefined;
  return (n, stride, address, to, at) => {
    span ??= allocate(caller, leaf.dtype, Math.min(SPAN, column.length));
    const most = Math.abs(stride) > 16 ? 1 : Math.floor(SPAN / Math.abs(stride));
    for (let done = 0; done < n; done += most) {
      const count = Math.min(most, n - done);
      const start = address + done * stride;
      const first = Math.min(start, start + (count - 1) * stride);
      column.copy(first, (count - 1) * Math.abs(stride) + 1, span, 0);
      dataReader(caller, leaf, span, first)(count, stride, start, to, at + done);
    }
  };
}

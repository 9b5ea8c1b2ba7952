/** Runs the plain kernels of some folds on a block, which is small enough to stay in cache. */

import { forEachPlace, type Offsets, type Walk } from '../../../core/axes.js';
import { isFloat } from '../../../core/dtypes.js';
import type { Leaf } from '../../../core/lazy/expression.js';
import type { Source } from '../../../core/lazy/source.js';
import type { Floats, State } from '../../../kernels/folds/fold.js';
import { readerOf } from '../../read/reader.js';
import type { BoundFold } from './terms.js';

/** Writes the states of `n` elements of each of some lanes. `at` has the offsets of the first. */
export type BlockKernel = (lanes: number, n: number, at: Offsets, state: State) => void;

/** The most positions in a block. */
export const LONGEST_RUN = 4096;

/** Whether a fold needs no elements: it only counts them, and none are left out. */
export function readsNothing({ selection: { values, mask } }: BoundFold): boolean {
  return values.length === 0 && !mask;
}

export function readsInPlace({ selection: { values, mask, skipNaN } }: BoundFold): boolean {
  const [x] = values;
  const isFloats = x?.kind === 'leaf' && isFloat(x.dtype) && ArrayBuffer.isView(x.data);
  return isFloats && values.length === 1 && !mask && !skipNaN;
}

/** What blocks are read into. */
export class Buffers {
  readonly data = new Float64Array(LONGEST_RUN);
  readonly other = new Float64Array(LONGEST_RUN);
  readonly indices = new Int32Array(LONGEST_RUN);
}

/** Its positions are as they are in the whole lane. */
export function blockKernelOf(
  term: BoundFold,
  source: Source,
  walk: Walk,
  buffers: Buffers,
): BlockKernel {
  const { fold, selection } = term;
  const { strides } = walk.run;
  const index = source.leaves.length;
  const stored = readsInPlace(term) ? (selection.values[0] as Leaf) : undefined;
  const operand = stored ? source.operandOf(stored) : -1;
  const reader = stored || readsNothing(term) ? undefined : readerOf(source, selection);
  const data = (stored?.data ?? buffers.data) as Floats;
  const stride = stored ? strides[operand] : 1;
  const other = selection.values.length > 1 ? buffers.other : undefined;
  const indices = fold.positioned && reader?.filtered ? buffers.indices : undefined;
  const beside = { others: other && [other], indices };
  return (lanes, length, at, state) =>
    forEachPlace(lanes, walk.lanes.strides, at, (start, lane) => {
      const n = reader ? reader.readKept(length, strides, start, buffers.data, 0, beside) : length;
      fold.block({ n, data, stride, offset: stored ? start[operand] : 0, other }, state, lane);
      const found = fold.positioned ? state[0][lane] : -1;
      // A position counts the elements that were left out, too.
      if (found >= 0)
        state[0][lane] = at[index] + (indices ? indices[found] : found) * strides[index];
    });
}

/** Runs the plain kernels of some folds on a block, which is small enough to stay in cache. */

import { forEachPlace, type Offsets, type Walk } from '../../../core/axes.js';
import { isFloat } from '../../../core/dtypes.js';
import type { Source } from '../../../core/lazy/source.js';
import type { Floats, State } from '../../../kernels/folds/fold.js';
import { readerOf } from '../../read/reader.js';
import type { Scratch } from './scratch.js';
import type { BoundFold } from './terms.js';

/** Writes the states of `n` elements of each of some lanes. `at` has the offsets of the first. */
export type BlockKernel = (lanes: number, n: number, at: Offsets, state: State) => void;

/** Whether a fold needs no elements: it only counts them, and none are left out. */
export function readsNothing({ fold, selection }: BoundFold): boolean {
  return fold.countsOnly === true && !selection.mask && !selection.skipNaN;
}

export function readsInPlace({ selection: { values, mask, skipNaN } }: BoundFold): boolean {
  const [x] = values;
  const isFloats = x.kind === 'leaf' && isFloat(x.dtype) && ArrayBuffer.isView(x.data);
  return isFloats && values.length === 1 && !mask && !skipNaN;
}

/** Its positions count from the start of the block. */
function kernelWithinBlock(
  ...[term, source, walk, scratch]: Parameters<typeof blockKernelOf>
): BlockKernel {
  const { fold, selection } = term;
  const { strides } = walk.run;
  const laneStrides = walk.lanes.strides;
  if (readsNothing(term)) {
    return (lanes, n, _at, state) => {
      for (let lane = 0; lane < lanes; lane++) fold.block(n, scratch.values, 0, 0, state, lane);
    };
  }
  const [x] = selection.values;
  if (readsInPlace(term) && x.kind === 'leaf') {
    const operand = source.operandOf(x);
    return (lanes, n, at, state) => {
      for (let lane = 0; lane < lanes; lane++) {
        const offset = at[operand] + lane * laneStrides[operand];
        fold.block(n, x.data as Floats, strides[operand], offset, state, lane);
      }
    };
  }
  const reader = readerOf(source, selection);
  const { values } = scratch;
  const others =
    selection.values.length > 1 && !fold.countsOnly ? [scratch.otherValues] : undefined;
  const indices = fold.positioned && reader.filtered ? scratch.indices : undefined;
  const beside = { others, indices };
  return (lanes, n, at, state) => {
    const [positions] = state;
    forEachPlace(lanes, laneStrides, at, (start, lane) => {
      const count = reader.readKept(n, strides, start, values, 0, beside);
      fold.block(count, values, 1, 0, state, lane, others?.[0]);
      // A position counts the elements that were left out, too.
      if (indices && positions[lane] >= 0) positions[lane] = indices[positions[lane]];
    });
  };
}

/** Its positions are as they are in the whole lane. */
export function blockKernelOf(
  term: BoundFold,
  source: Source,
  walk: Walk,
  scratch: Scratch,
): BlockKernel {
  const kernel = kernelWithinBlock(term, source, walk, scratch);
  if (!term.fold.positioned) return kernel;
  const step = walk.run.strides[source.leaves.length];
  return (lanes, n, at, state) => {
    kernel(lanes, n, at, state);
    const [positions] = state;
    for (let i = 0; i < lanes; i++)
      if (positions[i] >= 0) positions[i] = at[source.leaves.length] + positions[i] * step;
  };
}

/** Runs a fold's JavaScript kernel on each lane of a block, which is small enough to stay in cache. */
import { isFloat } from '../../../core/dtypes.js';
import type { Floats, State } from '../../../kernels/folds/fold.js';
import { MOST_CONVERTED } from '../../../kernels/simd/scratch.js';
import { readerOf } from '../../read/reader.js';
import type { Source } from '../../read/source.js';
import type { Backend, Block, BoundFold } from './backend.js';
import type { Plan } from './plan.js';
import type { Scratch } from './scratch.js';

/** The most rows of a block whose lanes are read one after another, each touching every row. */
const MOST_ROWS = 128;

/** Whether a fold needs no elements: it only counts them, and none are left out. */
export function readsNothing({ fold, selection }: BoundFold): boolean {
  return fold.countsOnly === true && !selection.mask && !selection.skipNaN;
}

function readsInPlace({ selection: { values, mask, skipNaN } }: BoundFold): boolean {
  const [x] = values;
  const isFloats = x.kind === 'leaf' && isFloat(x.dtype) && ArrayBuffer.isView(x.data);
  return isFloats && values.length === 1 && !mask && !skipNaN;
}

/** Makes the function that folds a block into `state`. */
export function jsKernelOf(
  term: BoundFold,
  source: Source,
  plan: Plan,
  scratch: Scratch,
  state: State,
): (block: Block) => void {
  const { fold, selection } = term;
  const laneStrides = plan.lanes.strides;
  if (readsNothing(term)) {
    return ({ lanes, n }) => {
      for (let lane = 0; lane < lanes; lane++) fold.block(n, scratch.values, 0, 0, state, lane);
    };
  }
  const [x] = selection.values;
  if (readsInPlace(term) && x.kind === 'leaf') {
    const operand = source.operandOf(x);
    return ({ lanes, n, at, strides }) => {
      for (let lane = 0; lane < lanes; lane++) {
        const offset = at[operand] + lane * laneStrides[operand];
        fold.block(n, x.data as Floats, strides[operand], offset, state, lane);
      }
    };
  }
  const reader = readerOf(source, selection);
  const { values } = scratch;
  const others =
    selection.values.length > 1 && !fold.countsOnly ? [scratch.otherValues()] : undefined;
  const indices =
    fold.positioned && !fold.loadArguments && reader.filtered ? scratch.indices() : undefined;
  const beside = { others, indices };
  const [positions] = state;
  return ({ lanes, n, at, strides }) => {
    const start = [...at];
    for (let lane = 0; lane < lanes; lane++) {
      let count = n;
      if (fold.loadArguments) reader.read(n, strides, start, values, 0, beside);
      else count = reader.readKept(n, strides, start, values, 0, beside);
      fold.block(count, values, 1, 0, state, lane, others?.[0]);
      // A position counts the elements that were left out, too.
      if (indices && positions[lane] >= 0) positions[lane] = indices[positions[lane]];
      for (let operand = 0; operand < start.length; operand++)
        start[operand] += laneStrides[operand];
    }
  };
}

export function jsBackend(
  terms: readonly BoundFold[],
  source: Source,
  plan: Plan,
  scratch: Scratch,
): Backend {
  const state = scratch.kernelState();
  const kernels = terms.map((term) => jsKernelOf(term, source, plan, scratch, state));
  const unread = terms.every(readsNothing);
  return {
    simd: false,
    staging: unread || terms.every(readsInPlace) ? 'none' : 'convert',
    capacity: unread ? Infinity : MOST_CONVERTED,
    longest: unread ? Infinity : plan.across ? MOST_ROWS : MOST_CONVERTED,
    state,
    load() {},
    fold: (term, block) => kernels[term](block),
  };
}

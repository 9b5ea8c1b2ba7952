/** Gives the states of one block: those of each fold, with positions as they are in the whole lane. */
import type { State } from '../../../kernels/folds/fold.js';
import type { Backend, Block, BoundFold } from './backend.js';
import type { Plan } from './plan.js';
import type { Scratch } from './scratch.js';

/** Copies the states of `lanes` lanes, from number `first` on, in `fields` columns. */
export function copyState(
  from: State,
  first: number,
  to: State,
  column: number,
  fields: number,
  lanes: number,
): void {
  for (let field = 0; field < fields; field++) {
    const source = from[field];
    const target = to[column + field];
    if (lanes > 32) target.set(source.subarray(first, first + lanes));
    else for (let i = 0; i < lanes; i++) target[i] = source[first + i];
  }
}

function movePositions(positions: Float64Array, { lanes, at, strides }: Block, plan: Plan): void {
  const { index, run } = plan;
  const width = plan.lanes.size;
  if (at[index] === 0 && strides[index] === 1 && lanes <= width) return;
  // A widened row is several rows of `width` lanes, each a position further on.
  for (
    let row = 0, position = at[index];
    row < lanes;
    row += width, position += run.strides[index]
  ) {
    const end = Math.min(row + width, lanes);
    for (let i = row; i < end; i++)
      if (positions[i] >= 0) positions[i] = position + positions[i] * strides[index];
  }
}

export function foldBlock(
  terms: readonly BoundFold[],
  plan: Plan,
  backend: Backend,
  scratch: Scratch,
  block: Block,
): State {
  const { state } = backend;
  const { index } = plan;
  const { lanes, n, firstLane } = block;
  // A fold that takes arguments is always alone, and may have no need of the block.
  const { loadArguments } = terms[0].fold;
  const laneStep = plan.lanes.strides[index];
  if (
    loadArguments?.(state, {
      lanes,
      firstLane,
      laneStep,
      n,
      position: block.at[index],
      step: block.strides[index],
    }) === false
  ) {
    state[0].fill(-1, 0, lanes);
    return state;
  }
  backend.load(block);
  let joint = state;
  for (let term = 0, column = 0; term < terms.length; term++) {
    const { positioned, fields } = terms[term].fold;
    backend.fold(term, block);
    if (positioned) movePositions(state[0], block, plan);
    if (terms.length === 1) break;
    joint = scratch.level(0, column + fields.length);
    copyState(state, 0, joint, column, fields.length, lanes);
    column += fields.length;
  }
  return joint;
}

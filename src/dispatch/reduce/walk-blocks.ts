/** Drives a fold: cuts the lanes into blocks, and merges the blocks' states as a balanced tree. */
import { forEachPoint } from '../../core/axes.js';
import type { Fold, State } from '../../kernels/folds/fold.js';
import { MOST_LANES } from '../../kernels/simd/scratch.js';
import { sourceOf } from '../read/source.js';
import type { Backend, BackendOf } from './backend.js';
import { jsBackend } from './backend-js.js';
import { LEAST_FOR_SIMD, simdBackend } from './backend-simd.js';
import type { Call } from './definition.js';
import { INDEX, type Offsets } from './operands.js';
import { axesFor, type Plan, planBlocks } from './plan.js';
import { levelOf, type Workspace, withWorkspace } from './workspace.js';

/** Receives the states of some lanes, whose results belong `step` apart from `first`. */
export type Emit = (state: State, lanes: number, first: number, step: number) => void;

/** The offsets `steps` steps on. */
function moved(offsets: Offsets, strides: Offsets, steps: number): number[] {
  return offsets.map((offset, operand) => offset + steps * strides[operand]);
}

/** Makes the function that gives the states of a tile: some whole lanes, side by side. */
function tileFolder(
  fold: Fold,
  plan: Plan,
  backend: Backend,
  workspace: Workspace,
): (lanes: number, start: number[]) => State {
  const { run, widening } = plan;
  const axes = [...plan.reduced, run];
  const last = axes.length - 1;
  let lanes = 0;
  let firstLane = 0;

  /** Moves states out of the next block's way. */
  function keep(state: State, level: number, from = 0): State {
    const kept = levelOf(workspace, level);
    for (let field = 0; kept !== state && field < fold.fields.length; field++) {
      if (lanes > 32) kept[field].set(state[field].subarray(from, from + lanes));
      else for (let i = 0; i < lanes; i++) kept[field][i] = state[field][from + i];
    }
    return kept;
  }

  /** The states of `count` steps along an axis, from `start`. It may use the levels from `level` up. */
  function foldSpan(
    axis: number,
    start: number,
    count: number,
    at: number[],
    level: number,
  ): State {
    const { strides } = axes[axis];
    const unit = axis < last ? 1 : Math.min(backend.longest, Math.floor(backend.capacity / lanes));
    if (count <= unit) {
      const next = moved(at, strides, start);
      if (axis < last) return foldSpan(axis + 1, 0, axes[axis + 1].size, next, level);
      backend.run(lanes, count, next, strides, firstLane);
      return backend.state;
    }
    const some = Math.ceil(count / unit / 2) * unit;
    const rest = count - some;
    const first = foldSpan(axis, fold.backward ? start + rest : start, some, at, level);
    if (!backend.interleaves && fold.settled?.(first, lanes)) return first;
    const state = keep(first, level);
    fold.merge(
      state,
      foldSpan(axis, fold.backward ? start : start + some, rest, at, level + 1),
      lanes,
    );
    return state;
  }

  function foldAll(size: number, strides: number[], at: number[], level: number): State {
    axes[last] = { size, strides };
    return foldSpan(0, 0, axes[0].size, at, level);
  }

  return (width, start) => {
    const at = start.with(INDEX, 0);
    const { size, strides } = run;
    const rows = Math.floor(size / widening);
    firstLane = start[INDEX];
    lanes = width * widening;
    let state = foldAll(
      rows,
      strides.map((stride) => stride * widening),
      at,
      1,
    );
    // Each lane was dealt out into `widening` lanes of a wider row, which are now folded in halves.
    while (lanes > width) {
      state = keep(state, 1);
      lanes /= 2;
      fold.merge(state, keep(state, 2, lanes), lanes);
    }
    const done = rows * widening;
    if (done < size) {
      const after = moved(at, strides, done);
      fold.merge(state, foldAll(size - done, strides, after, 2), lanes);
    }
    return state;
  };
}

/** Plans a call and picks its backend. Given `emit`, it runs the call too. */
export function walkBlocks(call: Call, fold: Fold, emit?: Emit): [Plan, Backend] {
  return withWorkspace((workspace) => {
    const source = sourceOf(call, call.definition.numeric);
    const vectors = call.x.length >= LEAST_FOR_SIMD;
    const plan = planBlocks(
      axesFor(call, source, fold.positioned ? 'tracked' : 'any'),
      vectors && !fold.aim,
    );
    const { across, lanes, run } = plan;
    const backendOf: BackendOf = (fold, source, plan) =>
      (vectors && simdBackend(fold, source, plan, workspace)) ||
      jsBackend(fold, source, plan, workspace);
    const backend = (call.definition.backend ?? backendOf)(fold, source, plan, backendOf);
    if (emit) {
      const foldTile = tileFolder(fold, plan, backend, workspace);
      // A tile of lanes is as wide as leaves a block a fair number of rows, or whole lanes.
      const depth = across ? Math.min(run.size, 32) : run.size;
      const widest = Math.min(MOST_LANES, Math.floor(backend.capacity / depth) || 1);
      const width = Math.ceil(lanes.size / Math.ceil(lanes.size / widest));
      forEachPoint(plan.kept, plan.offsets, (offsets) => {
        for (let lane = 0; lane < lanes.size; lane += width) {
          const count = Math.min(width, lanes.size - lane);
          const start = moved(offsets, lanes.strides, lane);
          emit(foldTile(count, start), count, start[INDEX], lanes.strides[INDEX]);
        }
      });
    }
    return [plan, backend];
  });
}

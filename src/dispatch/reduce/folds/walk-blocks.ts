/** Drives folds: cuts the lanes into blocks, and merges the blocks' states as a balanced tree. */

import { forEachPoint } from '../../../core/axes.js';
import type { State } from '../../../kernels/folds/fold.js';
import { MOST_LANES } from '../../../kernels/simd/scratch.js';
import { expressionsOf } from '../../read/selection.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from '../../read/source.js';
import { LEAST_FOR_SIMD } from '../../read/stage.js';
import type { Route } from '../definition.js';
import type { Backend, BoundFold } from './backend.js';
import { jsBackend } from './backend-js.js';
import { simdBackend } from './backend-simd.js';
import { totalsBackend } from './backend-totals.js';
import { copyState, foldBlock } from './fold-block.js';
import { mergeStates } from './folding.js';
import { axesFor, type Geometry, type Plan, planBlocks } from './plan.js';
import { type Scratch, withScratch } from './scratch.js';

/** Receives the states of some lanes, whose results belong `step` apart from `first`. */
export type Emit = (state: State, lanes: number, first: number, step: number) => void;

/** All that has been decided about a call, before any data are read. */
interface Walk {
  readonly terms: readonly BoundFold[];
  readonly source: Source;
  readonly plan: Plan;
  readonly backend: Backend;
  readonly scratch: Scratch;
}

function generalBackend(
  terms: readonly BoundFold[],
  source: Source,
  plan: Plan,
  scratch: Scratch,
  vectors = true,
): Backend {
  return (
    (vectors && simdBackend(terms, source, plan, scratch)) ||
    jsBackend(terms, source, plan, scratch)
  );
}

function planWalk(geometry: Geometry, terms: readonly BoundFold[], scratch: Scratch): Walk {
  const { caller, x } = geometry;
  const expressions =
    terms.length === 1
      ? expressionsOf(terms[0].selection)
      : terms.flatMap(({ selection }) => expressionsOf(selection));
  const source = sourceOf(caller, x.shape, expressions);
  const vectors = x.length >= LEAST_FOR_SIMD;
  const freedom = terms.some(({ fold }) => fold.positioned) ? 'tracked' : 'any';
  const plan = planBlocks(
    axesFor(geometry, source, freedom),
    vectors && !terms[0].fold.loadArguments,
    !terms[0].fold.takesShortRuns,
  );
  const backend =
    (vectors && totalsBackend(terms, source, plan, scratch)) ||
    generalBackend(terms, source, plan, scratch, vectors);
  return { terms, source, plan, backend, scratch };
}

/** Makes the function that gives the states of a tile: some whole lanes, side by side. */
function tileFolder({
  terms,
  plan,
  backend,
  scratch,
}: Walk): (lanes: number, start: Offsets) => State {
  const { run, widening, index } = plan;
  const axes = [...plan.reduced, run];
  const last = axes.length - 1;
  const fields = terms.reduce((count, { fold }) => count + fold.fields.length, 0);
  const { backward, settled } = terms[0].fold;
  // A walk cannot stop early where its blocks do not come in the order of their positions.
  const mayStop =
    terms.length === 1 &&
    axes.every(({ strides }, i) => !(strides[index] > axes[i - 1]?.strides[index]));
  let lanes = 0;
  let firstLane = 0;

  /** Moves states out of the next block's way. */
  function keep(state: State, level: number, from = 0): State {
    const kept = scratch.level(level, fields);
    if (kept !== state) copyState(state, from, kept, 0, fields, lanes);
    return kept;
  }

  /** The states of `count` steps along an axis, from `start`. It may use the levels from `level` up. */
  function foldSpan(axis: number, start: number, count: number, at: Offsets, level: number): State {
    const { strides } = axes[axis];
    const unit = axis < last ? 1 : Math.min(backend.longest, Math.floor(backend.capacity / lanes));
    if (count <= unit) {
      const next = moved(at, strides, start);
      if (axis < last) return foldSpan(axis + 1, 0, axes[axis + 1].size, next, level);
      return foldBlock(terms, plan, backend, scratch, {
        lanes,
        n: count,
        at: next,
        strides,
        firstLane,
      });
    }
    const some = Math.ceil(count / unit / 2) * unit;
    const rest = count - some;
    const first = foldSpan(axis, backward ? start + rest : start, some, at, level);
    if (mayStop && settled?.(first, lanes)) return first;
    const state = keep(first, level);
    mergeStates(
      terms,
      state,
      foldSpan(axis, backward ? start : start + some, rest, at, level + 1),
      lanes,
    );
    return state;
  }

  function foldAll(size: number, strides: number[], at: Offsets, level: number): State {
    axes[last] = { size, strides };
    return foldSpan(0, 0, axes[0].size, at, level);
  }

  return (width, start) => {
    const at = start.with(index, 0);
    const { size, strides } = run;
    const rows = Math.floor(size / widening);
    firstLane = start[index];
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
      mergeStates(terms, state, keep(state, 2, lanes), lanes);
    }
    const done = rows * widening;
    if (done < size)
      mergeStates(terms, state, foldAll(size - done, strides, moved(at, strides, done), 2), lanes);
    return state;
  };
}

/** How many lanes a tile has: as many as leave a block a fair number of rows, or whole lanes. */
function tileWidthOf({ across, lanes, run, widening }: Plan, { capacity }: Backend): number {
  if (widening > 1) return lanes.size;
  const depth = across ? Math.min(run.size, 32) : run.size;
  const widest = Math.min(MOST_LANES, Math.floor(capacity / depth) || 1);
  return Math.ceil(lanes.size / Math.ceil(lanes.size / widest));
}

/** Folds every lane, and hands the states to `emit` a tile at a time. */
export function walkBlocks(geometry: Geometry, terms: readonly BoundFold[], emit: Emit): void {
  withScratch((scratch) => {
    const walk = planWalk(geometry, terms, scratch);
    const { plan, source } = walk;
    const { lanes, index } = plan;
    let { backend } = walk;
    let foldTile = tileFolder(walk);
    whileReading(source, () =>
      forEachPoint(plan.kept, plan.offsets, (offsets) => {
        for (let lane = 0; lane < lanes.size; ) {
          const count = Math.min(tileWidthOf(plan, backend), lanes.size - lane);
          const start = moved(offsets, lanes.strides, lane);
          const state = foldTile(count, start);
          if (backend.spoiled) {
            backend = generalBackend(terms, source, plan, scratch);
            foldTile = tileFolder({ ...walk, backend });
          } else {
            emit(state, count, start[index], lanes.strides[index]);
            lane += count;
          }
        }
      }),
    );
  });
}

/** How `walkBlocks` would go. */
export function routeOfBlocks(geometry: Geometry, terms: readonly BoundFold[]): Route {
  const { plan, backend } = withScratch((scratch) => planWalk(geometry, terms, scratch));
  return {
    backend: backend.simd ? 'simd' : 'js',
    walk: plan.across ? 'across' : 'along',
    staging: backend.staging,
  };
}

/** Drives the plain kernels of folds: cuts the lanes into blocks, and merges their states as a balanced tree. */
import { forEachPoint, moved, type Offsets, type Walk } from '../../../core/axes.js';
import { type Source, sourceOf, whileReading } from '../../../core/lazy/source.js';
import type { Route } from '../../../kernels/engine/engine.js';
import type { State } from '../../../kernels/folds/fold.js';
import { expressionsOf } from '../../read/selection.js';
import { Buffers, blockKernelOf, LONGEST_RUN, readsInPlace, readsNothing } from './plain-block.js';
import { axesFor, type Geometry, planBlocks } from './plan.js';
import { type BoundFold, countFields, type Emit, mergeStates, splitState } from './terms.js';

/** Across, each lane of a block touches every one of its rows, so those have to stay in cache. */
const MOST_ROWS = 128;
const MOST_LANES = 256;

/** The working memory of a walk, which the next one takes over. */
class Workspace extends Buffers {
  readonly #levels: Float64Array[][] = [];

  /** At least `count` columns, for the states that wait to be merged at one level of the tree. */
  level(level: number, count: number): State {
    this.#levels[level] ??= [];
    const columns = this.#levels[level];
    while (columns.length < count) columns.push(new Float64Array(MOST_LANES));
    return columns;
  }
}

let pooled: Workspace | undefined;

function planWalk(geometry: Geometry, terms: readonly BoundFold[]): [Source, Walk] {
  const expressions = terms.flatMap(({ selection }) => expressionsOf(selection));
  const source = sourceOf(geometry.caller, geometry.x.shape, expressions);
  const freedom = terms.some(({ fold }) => fold.positioned) ? 'tracked' : 'any';
  return [source, planBlocks(axesFor(geometry, source, freedom), 'elements')];
}

/** Makes the function that gives the states of a tile: some whole lanes, side by side. */
function tileFolder(
  terms: readonly BoundFold[],
  source: Source,
  walk: Walk,
  workspace: Workspace,
): (lanes: number, start: Offsets) => State {
  const index = source.leaves.length;
  const axes = [...walk.reduced, walk.run];
  const fields = countFields(terms);
  const kernels = terms.map((term) => blockKernelOf(term, source, walk, workspace));
  const longest = terms.every(readsNothing) ? Infinity : walk.across ? MOST_ROWS : LONGEST_RUN;
  const { backward, isSettled } = terms[0].fold.stops ?? {};
  // A walk cannot stop early where its blocks do not come in the order of their positions.
  const mayStop =
    terms.length === 1 &&
    axes.every(({ strides }, i) => !(strides[index] > axes[i - 1]?.strides[index]));
  let lanes = 0;

  function foldBlock(n: number, at: Offsets, state: State): State {
    const parts = splitState(terms, state);
    for (let i = 0; i < parts.length; i++) kernels[i](lanes, n, at, parts[i]);
    return state;
  }

  /** The states of `count` steps along an axis, from `start`. It may use the levels from `level` up. */
  function foldSpan(axis: number, start: number, count: number, at: Offsets, level: number): State {
    const isRun = axis === axes.length - 1;
    const unit = isRun ? longest : 1;
    if (count <= unit) {
      const next = moved(at, axes[axis].strides, start);
      if (isRun) return foldBlock(count, next, workspace.level(level, fields));
      return foldSpan(axis + 1, 0, axes[axis + 1].size, next, level);
    }
    const some = Math.ceil(count / unit / 2) * unit;
    const rest = count - some;
    const state = foldSpan(axis, backward ? start + rest : start, some, at, level);
    if (mayStop && isSettled && state[0].every((_, i) => i >= lanes || isSettled(state, i)))
      return state;
    const more = foldSpan(axis, backward ? start : start + some, rest, at, level + 1);
    mergeStates(terms, state, more, lanes);
    return state;
  }

  return (width, start) => {
    lanes = width;
    return foldSpan(0, 0, axes[0].size, start.with(index, 0), 0);
  };
}

/** Folds every lane, and hands the states to `emit` a tile at a time. */
export function walkBlocks(geometry: Geometry, terms: readonly BoundFold[], emit: Emit): void {
  const [source, walk] = planWalk(geometry, terms);
  const { lanes } = walk;
  const index = source.leaves.length;
  // An accessor may start another reduction, which then gets a workspace of its own.
  const workspace = pooled ?? new Workspace();
  pooled = undefined;
  const foldTile = tileFolder(terms, source, walk, workspace);
  whileReading(source, () =>
    forEachPoint(walk.kept, [...walk.offsets], (offsets) => {
      for (let lane = 0; lane < lanes.size; lane += MOST_LANES) {
        const count = Math.min(MOST_LANES, lanes.size - lane);
        const start = moved(offsets, lanes.strides, lane);
        emit(foldTile(count, start), count, start[index], lanes.strides[index]);
      }
    }),
  );
  pooled = workspace;
}

/** How `walkBlocks` would go. */
export function plainRoute(geometry: Geometry, terms: readonly BoundFold[]): Route {
  const [, { across }] = planWalk(geometry, terms);
  const inPlace = terms.every((term) => readsNothing(term) || readsInPlace(term));
  const staging = inPlace ? 'none' : 'convert';
  return { backend: 'js', engine: 'js', walk: across ? 'across' : 'along', staging };
}

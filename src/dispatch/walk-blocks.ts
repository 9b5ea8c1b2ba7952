/** Drives a fold: cuts the lanes into blocks, and merges the blocks' states as a balanced tree. */
import { type Axis, forEachPoint } from '../core/axes.js';
import type { Fold, State } from '../kernels/fold.js';
import { MOST_LANES } from '../kernels/simd/scratch.js';
import type { Backend, Block } from './backend.js';
import { JsBackend } from './backend-js.js';
import { LEAST_FOR_SIMD, simdBackend } from './backend-simd.js';
import type { Call } from './definition.js';
import { axesFor, DATA, INDEX, MASK, type Plan, planBlocks } from './plan.js';
import { Source } from './source.js';
import type { Workspace } from './workspace.js';

/** Receives the states of some lanes, whose results belong `step` apart from `first`. */
export type Emit = (state: State, lanes: number, first: number, step: number) => void;

/** Adds to each position that is not -1, after scaling it. */
export function movePositions(positions: Float64Array, lanes: number, by: number, scale = 1): void {
  for (let i = 0; i < lanes; i++) if (positions[i] >= 0) positions[i] = by + positions[i] * scale;
}

export class BlockWalk {
  readonly plan: Plan;
  readonly backend: Backend;
  readonly #fold: Fold;
  readonly #workspace: Workspace;
  /** Whether blocks come in an order that allows stopping early. */
  readonly #stops: boolean;
  readonly #block: Block;
  /** The reduced axes being walked, the block's own last, and the most positions in a block. */
  #axes: Axis[] = [];
  #longest = 0;

  constructor(call: Call, fold: Fold, workspace: Workspace) {
    const source = new Source(call, call.definition.numeric);
    const axes = axesFor(call, source, fold.positioned ? 'tracked' : 'any');
    const vectors = call.x.length >= LEAST_FOR_SIMD;
    const plan = planBlocks(axes, vectors && !fold.aim);
    this.plan = plan;
    this.backend =
      (vectors && simdBackend(fold, source, plan, workspace)) ||
      new JsBackend(fold, source, workspace, plan.walk === 'across');
    this.#fold = fold;
    this.#workspace = workspace;
    const steps = [...plan.reduced, plan.run].map((axis) => axis.strides[INDEX]);
    this.#stops = steps.every((step, i) => i === 0 || step <= steps[i - 1]);
    this.#block = {
      lanes: 0,
      firstLane: 0,
      laneStep: plan.lanes.strides[INDEX],
      n: 0,
      firstPosition: 0,
      positionStep: 0,
      address: 0,
      maskAddress: 0,
      laneStrides: plan.lanes.strides,
      runStrides: plan.run.strides,
    };
  }

  run(emit: Emit): void {
    const { walk, kept, reduced, offsets, lanes, run } = this.plan;
    const { capacity, state } = this.backend;
    // A tile of lanes is as wide as leaves a block a fair number of rows, or whole lanes.
    const depth = walk === 'across' ? Math.min(run.size, 32) : run.size;
    const tiles = Math.ceil(
      lanes.size / Math.min(MOST_LANES, Math.floor(capacity / (depth || 1)) || 1),
    );
    const width = Math.ceil(lanes.size / tiles);
    const empty = run.size === 0 || reduced.some(({ size }) => size === 0);
    forEachPoint(kept, offsets, (start) => {
      for (let lane = 0; lane < lanes.size; lane += width) {
        const count = Math.min(width, lanes.size - lane);
        const at = (operand: number): number => start[operand] + lane * lanes.strides[operand];
        this.#block.firstLane = at(INDEX);
        const states = empty ? this.#empty(state, count) : this.#tile(count, at(DATA), at(MASK));
        emit(states, count, at(INDEX), lanes.strides[INDEX]);
      }
    });
  }

  /** The states of a tile of whole lanes. */
  #tile(lanes: number, address: number, maskAddress: number): State {
    const { run, widening } = this.plan;
    if (widening === 1) return this.#pass(lanes, run, address, maskAddress, 0, 1);
    // Each lane is dealt out into `widening` lanes of a wider row, which are then folded in halves.
    const rows = Math.floor(run.size / widening);
    const wideRun = { size: rows, strides: run.strides.map((stride) => stride * widening) };
    const wide = this.#pass(lanes * widening, wideRun, address, maskAddress, 0, 1);
    const state = this.#keep(wide, 1, 0, lanes * widening);
    for (let half = widening / 2; half >= 1; half /= 2) {
      const upper = this.#keep(state, 2, lanes * half, lanes * half);
      if (this.#fold.positioned) movePositions(upper[0], lanes * half, half * run.strides[INDEX]);
      this.#fold.merge(state, upper, lanes * half);
    }
    const done = rows * widening;
    if (done === run.size) return state;
    const [data, mask, position] = run.strides.map((stride) => stride * done);
    const rest = { size: run.size - done, strides: run.strides };
    this.#fold.merge(
      state,
      this.#pass(lanes, rest, address + data, maskAddress + mask, position, 2),
      lanes,
    );
    return state;
  }

  #pass(
    lanes: number,
    run: Axis,
    address: number,
    maskAddress: number,
    position: number,
    level: number,
  ): State {
    const block = this.#block;
    block.lanes = lanes;
    block.runStrides = run.strides;
    block.positionStep = run.strides[INDEX];
    this.#axes = [...this.plan.reduced, run];
    this.#longest = Math.min(this.backend.longest, Math.floor(this.backend.capacity / lanes));
    return this.#span(0, this.#axes[0].size, address, maskAddress, position, level);
  }

  /** The states of `count` steps along an axis. It may use the levels from `level` up. */
  #span(
    axis: number,
    count: number,
    address: number,
    maskAddress: number,
    position: number,
    level: number,
  ): State {
    const axes = this.#axes;
    const unit = axis === axes.length - 1 ? this.#longest : 1;
    if (count <= unit) {
      if (axis === axes.length - 1) return this.#leaf(count, address, maskAddress, position);
      return this.#span(axis + 1, axes[axis + 1].size, address, maskAddress, position, level);
    }
    const fold = this.#fold;
    const { lanes } = this.#block;
    const { strides } = axes[axis];
    const half = Math.ceil(count / unit / 2) * unit;
    const part = (second: boolean, level: number): State => {
      const skip = second ? half : 0;
      return this.#span(
        axis,
        second ? count - half : half,
        address + skip * strides[DATA],
        maskAddress + skip * strides[MASK],
        position + skip * strides[INDEX],
        level,
      );
    };
    const first = part(fold.backward === true, level);
    if (this.#stops && fold.settled?.(first, lanes)) return first;
    const state = this.#keep(first, level, 0, lanes);
    fold.merge(state, part(!fold.backward, level + 1), lanes);
    return state;
  }

  #leaf(n: number, address: number, maskAddress: number, position: number): State {
    const block = this.#block;
    const { state } = this.backend;
    block.n = n;
    block.address = address;
    block.maskAddress = maskAddress;
    block.firstPosition = position;
    if (this.#fold.aim?.(state, block) === false) return this.#empty(state, block.lanes);
    this.backend.run(block);
    if (this.#fold.positioned) movePositions(state[0], block.lanes, position, block.positionStep);
    return state;
  }

  #empty(state: State, lanes: number): State {
    for (let lane = 0; lane < lanes; lane++)
      this.#fold.block(0, this.#workspace.values, 1, 0, state, lane);
    return state;
  }

  /** Moves states out of the next block's way. */
  #keep(state: State, level: number, from: number, lanes: number): State {
    const kept = this.#workspace.level(level);
    for (let field = 0; kept !== state && field < this.#fold.fields.length; field++) {
      const column = kept[field];
      const values = state[field];
      if (lanes > 32) column.set(values.subarray(from, from + lanes));
      else for (let i = 0; i < lanes; i++) column[i] = values[from + i];
    }
    return kept;
  }
}

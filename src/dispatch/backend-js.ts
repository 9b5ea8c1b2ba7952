import { isFloat } from '../core/dtypes.js';
import type { Floats, Fold, State } from '../kernels/fold.js';
import { MOST_CONVERTED } from '../kernels/simd/scratch.js';
import type { Backend, Block } from './backend.js';
import { DATA, MASK } from './plan.js';
import type { Source } from './source.js';
import type { Workspace } from './workspace.js';

/** Runs a fold's JavaScript kernel on each lane of a block, which is small enough to stay in cache. */
export class JsBackend implements Backend {
  readonly name = 'js';
  readonly staging: 'none' | 'convert';
  readonly capacity: number;
  readonly longest: number;
  readonly state: State;
  readonly #fold: Fold;
  readonly #source: Source;
  readonly #workspace: Workspace;

  constructor(
    fold: Fold,
    source: Source,
    workspace: Workspace,
    across: boolean,
    state = workspace.level(0),
  ) {
    const whole = !source.mask && !source.skipNaN;
    const unread = whole && fold.ignoresValues;
    this.staging = unread || (whole && isFloat(source.dtype)) ? 'none' : 'convert';
    this.capacity = unread ? Infinity : MOST_CONVERTED;
    this.longest = across && !unread ? 128 : this.capacity;
    this.state = state;
    this.#fold = fold;
    this.#source = source;
    this.#workspace = workspace;
  }

  run({ lanes, n, address, maskAddress, laneStrides, runStrides }: Block): void {
    const { state } = this;
    const fold = this.#fold;
    const source = this.#source;
    if (this.staging === 'none') {
      for (let lane = 0; lane < lanes; lane++) {
        fold.block(
          n,
          source.data as Floats,
          runStrides[DATA],
          address + lane * laneStrides[DATA],
          state,
          lane,
        );
      }
      return;
    }
    const { values } = this.#workspace;
    const indices =
      fold.positioned && (source.mask || source.skipNaN) ? this.#workspace.indices : undefined;
    for (let lane = 0; lane < lanes; lane++) {
      const start = address + lane * laneStrides[DATA];
      const maskStart = maskAddress + lane * laneStrides[MASK];
      if (fold.aim) {
        source.read(n, runStrides[DATA], start, values, 0);
        for (let i = 0; source.mask && i < n; i++) {
          if (!source.mask[maskStart + i * runStrides[MASK]]) values[i] = NaN;
        }
        fold.block(n, values, 1, 0, state, lane);
      } else {
        fold.block(
          source.readKept(n, runStrides, start, maskStart, values, 0, indices),
          values,
          1,
          0,
          state,
          lane,
        );
        if (indices && state[0][lane] >= 0) state[0][lane] = indices[state[0][lane]];
      }
    }
  }
}

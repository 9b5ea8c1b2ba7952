import type { Fold, State } from '../../kernels/folds/fold.js';
import type { Source } from '../read/source.js';
import type { Offsets } from './operands.js';
import type { Plan } from './plan.js';

/** Runs one fold on the blocks of one call. */
export interface Backend {
  readonly simd: boolean;
  /** What happens to a block before a kernel reads it. */
  readonly staging: 'none' | 'copy' | 'convert';
  /** The most elements in a block, and the most positions. */
  readonly capacity: number;
  readonly longest: number;
  /** Blocks do not come in the order of their positions, so a walk cannot stop early. */
  readonly interleaves?: boolean;
  /** Where `run` leaves the states of a block. */
  readonly state: State;
  /**
   * Folds a block: `lanes` lanes, from the one whose result goes to `firstLane`, by `n` elements. For
   * each operand of the plan, `at` has the first element's offset, and `strides` the step along a lane.
   */
  run(lanes: number, n: number, at: Offsets, strides: Offsets, firstLane: number): void;
}

/** Picks the backend for a fold. */
export type BackendOf = (fold: Fold, source: Source, plan: Plan) => Backend;

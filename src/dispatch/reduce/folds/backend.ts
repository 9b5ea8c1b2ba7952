import type { Fold, State } from '../../../kernels/folds/fold.js';
import type { Selection } from '../../read/selection.js';
import type { Offsets } from '../../read/source.js';
import type { Staging } from '../../read/stage.js';

/** A fold, and what it reads. */
export interface BoundFold {
  readonly fold: Fold;
  readonly selection: Selection;
}

/** Some lanes, by a stretch of each. */
export interface Block {
  readonly lanes: number;
  readonly n: number;
  /** For each operand of the plan, the first element's offset, and the step along a lane. */
  readonly at: Offsets;
  readonly strides: Offsets;
  /** The index in the result of the first lane. */
  readonly firstLane: number;
}

/** Runs the kernels of a call's folds, a block at a time. */
export interface Backend {
  readonly simd: boolean;
  readonly staging: Staging;
  /** The most elements in a block, and the most positions. */
  readonly capacity: number;
  readonly longest: number;
  /** Where `fold` leaves its states. */
  readonly state: State;
  /** It has met data that it cannot do, so the tile has to be done again by a general backend. */
  readonly spoiled?: boolean;
  /** Gets a block ready for all the folds. */
  load(block: Block): void;
  /** Runs fold number `term` on the block that was loaded. Positions count from the block's start. */
  fold(term: number, block: Block): void;
}

import type { Place, State } from '../kernels/fold.js';

/** Some lanes by some positions. The strides are those of the plan's axes, for each operand. */
export interface Block extends Place {
  address: number;
  maskAddress: number;
  laneStrides: readonly number[];
  runStrides: readonly number[];
}

/** Runs one fold on the blocks of one call. */
export interface Backend {
  readonly name: 'simd' | 'js';
  /** What happens to a block before a kernel reads it. */
  readonly staging: 'none' | 'copy' | 'convert';
  /** The most elements in a block, and the most positions. */
  readonly capacity: number;
  readonly longest: number;
  /** Where `run` leaves the states of a block. */
  readonly state: State;
  run(block: Block): void;
}

import type { Place, State } from '../kernels/fold.js';

/** Some lanes by some positions, and where the first of their elements lies in the data and the mask. */
export interface Block extends Place {
  readonly address: number;
  readonly maskAddress: number;
}

/** Runs one fold on the blocks of one call. */
export interface Backend {
  readonly simd: boolean;
  /** What happens to a block before a kernel reads it. */
  readonly staging: 'none' | 'copy' | 'convert';
  /** The most elements in a block, and the most positions. */
  readonly capacity: number;
  readonly longest: number;
  /** Where `run` leaves the states of a block. */
  readonly state: State;
  run(block: Block): void;
}

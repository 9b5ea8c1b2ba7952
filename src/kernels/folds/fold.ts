export type Floats = Float64Array | Float32Array;

/** `n` elements of a lane. */
export interface Run {
  readonly n: number;
  readonly data: Floats;
  readonly stride: number;
  readonly offset: number;
  /** A second value, or the weights. They lie as the first do in `data`. */
  readonly other?: Floats | undefined;
}

/** The states of a row of lanes: one column a field, one entry a lane. */
export type State = readonly Float64Array[];

/** The twin of a fold in the compiled engines, whose state has the same fields. */
export interface FastFold {
  /** Its name in a table of fast/folds. */
  readonly name: string;
  /** The WebAssembly of that table. */
  readonly table: string;
  /** What its finish takes, such as a correction. */
  readonly parameter?: number;
  /** It also takes a product as its two factors, and `x * scale + offset` as those three. */
  readonly fuses?: boolean;
  /** It tracks positions. */
  readonly positioned?: boolean;
}

/**
 * A streaming reduction: a block of a lane yields a small state, and states merge. Pairwise
 * accuracy, several dimensions at once, SIMD, chunks and threads all rest on that.
 */
export interface Fold {
  readonly kind: 'fold';
  /** The names of the state's columns. */
  readonly fields: readonly string[];
  /** Writes the state of some elements, perhaps none, to entry `lane`. */
  block(run: Run, state: State, lane: number): void;
  /** Joins an entry of `from` into that of `into`. Which of them came first in the lane must not matter. */
  merge(into: State, from: State, lane: number): void;
  finish(state: State, lane: number): number;
  readonly fast?: FastFold;
  /** The first field is a position or -1. `block` counts it from the start of the block. */
  readonly positioned?: boolean;
  /** For a fold that can stop early: the end to start from, and whether nothing further can change a lane. */
  readonly stops?: { readonly backward: boolean; isSettled(state: State, lane: number): boolean };
}

export type Floats = Float64Array | Float32Array;

/** `n` elements of a lane. */
export interface Run {
  readonly n: number;
  readonly data: Floats;
  readonly stride: number;
  readonly offset: number;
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
  /** A value that is a product may be given as its two factors. */
  readonly takesFactors?: boolean;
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
  /** Writes the state of `n` elements, perhaps none, to entry `lane`. A second value lies in `other` as the first does in `data`. */
  block(
    n: number,
    data: Floats,
    stride: number,
    offset: number,
    state: State,
    lane: number,
    other?: Float64Array,
  ): void;
  /** Joins `from` into `into`. Which of them came first in the lane must not matter. */
  merge(into: State, from: State, lanes: number): void;
  /** Turns states into results, in one of their own columns, which it returns. */
  finish(state: State, lanes: number): Float64Array;
  readonly fast?: FastFold;
  /** `block` looks at `n` alone, so the data are read only to see which elements take part. */
  readonly countsOnly?: boolean;
  /** The first field is a position or -1. `block` counts it from the start of the block. */
  readonly positioned?: boolean;
  /** Whether nothing further along can change any of the lanes. */
  settled?(state: State, lanes: number): boolean;
  /** Blocks are taken from the end of the lane. */
  readonly backward?: boolean;
}

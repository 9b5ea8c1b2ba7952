import type { DType } from '../../core/dtypes.js';

export type Floats = Float64Array | Float32Array;

/** The states of a row of lanes: one column a field, one entry a lane. */
export type State = readonly Float64Array[];

/**
 * Compiled SIMD kernels by dtype: the plain one, then for floats the one that skips NaN. `spaced` is
 * for float64 elements that lie a few places apart.
 */
export type Binaries = Partial<Record<DType | 'spaced', readonly string[]>>;

/**
 * Writes the states of `lanes` lanes of `n` elements. `step` is the bytes between lanes or rows, and
 * for a `spaced` kernel `gap` is the bytes between the elements of one. A fold of two values finds the
 * second at `other`, and if it skips, then at the positions where the first is NaN.
 */
type SimdKernel = (
  data: number,
  lanes: number,
  n: number,
  step: number,
  state: number,
  gap: number,
  other: number,
  otherStep: number,
  otherGap?: number,
) => void;

export interface FoldExports {
  /** For lanes that are contiguous. */
  along: SimdKernel;
  /** For lanes that lie side by side in contiguous rows. */
  across: SimdKernel;
}

/** Where a block lies: its first lane's place in the result, and its first element's in the lane. */
export interface Place {
  readonly lanes: number;
  readonly firstLane: number;
  readonly n: number;
  readonly position: number;
  /** How those two places change from lane to lane, and from element to element. */
  readonly laneStep: number;
  readonly step: number;
}

/**
 * A streaming reduction: a block of a lane yields a small state, and states merge. Pairwise
 * accuracy, several dimensions at once, SIMD, chunks and threads all rest on that.
 */
export interface Fold {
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
  /** Twins of `block` that take many lanes a call. */
  readonly simd?: Binaries;
  /** Its twins read very short runs faster than a block could be turned round. */
  readonly takesShortRuns?: boolean;
  /** Its twin for rows takes a second value that is the same across a row, with an `otherGap` of 0. */
  readonly takesRepeats?: boolean;
  /** For groups: a kernel that adds each value to the state of its own group. See kernels/groups/scatter.ts. */
  readonly scatter?: Binaries;
  /** It often reads a block twice, so blocks are kept small. */
  readonly rereads?: boolean;
  /** The most rows that its twins for 8- and 16-bit integers take, where that is more than usual. */
  readonly narrowRows?: number;
  /** Its first fields are a count and a sum, and the rest follow from the sum where that is finite. */
  readonly onlyAdds?: boolean;
  /** `block` looks at `n` alone, so the data are read only to see which elements take part. */
  readonly countsOnly?: boolean;
  /** The first field is a position or -1. `block` counts it from the start of the block. */
  readonly positioned?: boolean;
  /** Whether nothing further along can change any of the lanes. */
  settled?(state: State, lanes: number): boolean;
  /** Blocks are taken from the end of the lane. */
  readonly backward?: boolean;
  /**
   * Puts the lanes' arguments in the columns after the fields, and says whether the block needs
   * reading. Such a fold is `positioned`, and sees elements at their true positions, with NaN for
   * those left out.
   */
  loadArguments?(state: State, place: Place): boolean;
}

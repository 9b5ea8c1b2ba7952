/** Exact folds of 64-bit integers, whose states are made of whole float64 values. */
import type { Binaries, Fold, State } from '../fold.js';

export const WORD = 2 ** 32;

/** For each dtype: the binary that takes the integers as they lie, and the one that takes their words. */
export type WideBinaries = Readonly<Record<'int64' | 'uint64', readonly string[]>>;

/**
 * A fold of two values: the low word of each integer, and the high word, which has the sign. Its
 * `block` takes them packed, from the start of their buffers.
 */
export interface WideFold<S = unknown> extends Fold {
  /** The state of a lane, in the form that is stored. */
  stateOf?(state: State, lane: number): S;
  /**
   * Where the results are integers, this gives them in place of `finish`: the low words, and the
   * rest over 2^32. That is NaN where there is no result, and may be rounded far beyond 64 bits.
   */
  finishWords?(state: State, lanes: number): State;
}

export function binariesFor(dtype: string, binaries: WideBinaries): Binaries {
  const own = dtype === 'uint64' ? dtype : 'int64';
  const [whole, words] = binaries[own];
  return { [own]: [whole], float64: [words] };
}

/** The number whose digits, of 32 bits and the lowest first, are in the columns from `first` up to `end`. */
export function bigintOf(state: State, lane: number, first: number, end: number): bigint {
  let value = 0n;
  for (let i = end - 1; i >= first; i--) value = (value << 32n) + BigInt(state[i][lane]);
  return value;
}

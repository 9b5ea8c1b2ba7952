/** Any fold, by group: a stretch of a lane is sorted by code, and the fold's own kernel takes each group's run. */
import type { Fold, State } from '../folds/fold.js';
import { sizesOf } from './sort.js';

/** The state of each group over `n` elements. `positions` says where each lies in the lane. */
export function foldStretch(
  fold: Fold,
  { codes: all, count }: { readonly codes: Int32Array; readonly count: number },
  n: number,
  positions: Float64Array,
  values: readonly Float64Array[],
): State {
  const codes = new Int32Array(n);
  for (let i = 0; i < n; i++) codes[i] = all[positions[i] | 0];
  const sizes = sizesOf(codes, count);
  const starts = new Int32Array(count + 1);
  for (let group = 0; group < count; group++) starts[group + 1] = starts[group] + sizes[group];
  const sorted = (elements: Float64Array): Float64Array => {
    const [next, to] = [starts.slice(), new Float64Array(starts[count])];
    for (let i = 0; i < n; i++) if (codes[i] >= 0) to[next[codes[i]]++] = elements[i];
    return to;
  };

  const [data, other] = values.map(sorted);
  const state = fold.fields.map(() => new Float64Array(count));
  for (let i = 0; i < count; i++)
    fold.block({ n: sizes[i], data, stride: 1, offset: starts[i], other }, state, i);
  if (!fold.positioned) return state;
  const origins = sorted(positions);
  const found = state[0].map((rank, group) => (rank < 0 ? -1 : origins[starts[group] + rank]));
  return state.with(0, found);
}

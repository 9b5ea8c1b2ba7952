import { allocate } from '../../core/memory.js';

/**
 * The edges of `bins` equal bins, rounded as NumPy's `linspace` rounds them: every step by `round`, and
 * each edge once more by `store`.
 */
export function evenEdges(
  caller: string,
  [low, high]: readonly number[],
  bins: number,
  round: (value: number) => number,
  store: (value: number) => number,
): Float64Array {
  const edges = allocate(caller, 'float64', bins + 1);
  const step = round(round(high - low) / bins);
  for (let i = 0; i < bins; i++) {
    const share = i / bins;
    // A range may be wider than the largest float.
    const edge = step < Infinity ? round(round(i) * step) + low : low * (1 - share) + high * share;
    edges[i] = store(edge);
  }
  edges[bins] = store(high);
  return edges;
}

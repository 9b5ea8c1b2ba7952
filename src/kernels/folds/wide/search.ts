import type { Binaries } from '../fold.js';
import { searchFold } from '../search.js';
import type { WideFold } from './fold.js';

/**
 * As `searchFold`, whose column for the value holds the low word, while the one after its last
 * holds the high word. `valueFor` gives a bigint, or NaN where the data cannot hold the value.
 */
export function wideSearch(
  backward: boolean,
  simd: Binaries,
  valueFor: (lane: number) => unknown,
  startFor: (lane: number) => number,
): WideFold {
  let latest = { value: NaN as unknown, low: NaN, high: NaN };
  function wordsFor(lane: number): typeof latest {
    const value = valueFor(lane);
    if (Object.is(value, latest.value)) return latest;
    latest =
      typeof value === 'bigint'
        ? { value, low: Number(BigInt.asUintN(32, value)), high: Number(value >> 32n) }
        : { value, low: NaN, high: NaN };
    return latest;
  }
  const search = searchFold(backward, simd, (lane) => wordsFor(lane).low, startFor);
  return {
    ...search,
    takesShortRuns: true,
    loadArguments(state, place) {
      const { lanes, firstLane, laneStep } = place;
      for (let i = 0; i < lanes; i++) state[3][i] = wordsFor(firstLane + i * laneStep).high;
      return search.loadArguments?.(state, place) === true;
    },
    block(n, lows, _stride, _offset, state, lane, other) {
      const highs = other as Float64Array;
      const [low, high] = [state[1][lane], state[3][lane]];
      let i = Number.isNaN(low) ? -1 : state[2][lane] | 0;
      while (i >= 0 && i < n && !(lows[i] === low && highs[i] === high)) i += backward ? -1 : 1;
      state[0][lane] = i >= 0 && i < n ? i : -1;
    },
  };
}

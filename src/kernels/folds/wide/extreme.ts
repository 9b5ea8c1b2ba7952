/** The first extreme and its position, which is -1 for an empty lane. */
import type { Candidate } from '../../lanes/lane.js';
import type { Sign } from '../extreme.js';
import type { Binaries, State } from '../fold.js';
import { bigintOf, type WideFold, WORD } from './fold.js';

/** It has the sign of the difference of two integers. */
function difference(low: number, high: number, otherLow: number, otherHigh: number): number {
  return high - otherHigh || low - otherLow;
}

export function widePosition(sign: Sign, simd: Binaries): WideFold<Candidate<bigint> | null> {
  return {
    fields: ['position', 'low', 'high'],
    positioned: true,
    takesShortRuns: true,
    simd,
    block(n, lows, _stride, _offset, state, lane, other) {
      const highs = other as Float64Array;
      let best = 0;
      for (let i = 1; i < n; i++)
        if (sign * difference(lows[i], highs[i], lows[best], highs[best]) > 0) best = i;
      state[0][lane] = n > 0 ? best : -1;
      state[1][lane] = lows[best];
      state[2][lane] = highs[best];
    },
    merge([position, low, high], [morePosition, moreLow, moreHigh], lanes) {
      for (let i = 0; i < lanes; i++) {
        const lead = sign * difference(moreLow[i], moreHigh[i], low[i], high[i]);
        const wins = position[i] < 0 || (lead || position[i] - morePosition[i]) > 0;
        if (morePosition[i] < 0 || !wins) continue;
        position[i] = morePosition[i];
        low[i] = moreLow[i];
        high[i] = moreHigh[i];
      }
    },
    finish: ([position]) => position,
    stateOf: (state, lane) =>
      state[0][lane] < 0 ? null : { index: state[0][lane], value: bigintOf(state, lane, 1, 3) },
  };
}

function finishWords([position, low, high]: State, lanes: number): State {
  for (let i = 0; i < lanes; i++) if (position[i] < 0) high[i] = NaN;
  return [low, high];
}

export function wideExtreme(sign: Sign, simd: Binaries): WideFold<bigint | null> {
  return {
    ...widePosition(sign, simd),
    finishWords,
    finish(state, lanes) {
      const [low, high] = finishWords(state, lanes);
      for (let i = 0; i < lanes; i++) low[i] += high[i] * WORD;
      return low;
    },
    stateOf: (state, lane) => (state[0][lane] < 0 ? null : bigintOf(state, lane, 1, 3)),
  };
}

import { STATISTICS } from '../engine/binaries.js';
import type { Fold } from './fold.js';

/** e^(value - largest), which is 1 for a tie even between infinities. */
function shareOf(value: number, largest: number): number {
  return value === largest ? 1 : Math.exp(value - largest);
}

/**
 * The logarithm of a sum of exponentials, which is kept as `e^largest * (1 + rest)`. So nothing
 * overflows, and a small rest keeps its digits. A NaN shows in the rest. With `single`, the compiled
 * kernel takes the exponentials of float32 values in float32.
 */
export function logSumExpFold(single: boolean): Fold {
  return {
    kind: 'fold',
    fields: ['largest', 'rest'],
    fast: { name: single ? 'singleLogSumExp' : 'logSumExp', table: STATISTICS },
    block({ n, data, stride, offset }, state, lane) {
      let largest = -Infinity;
      let position = -1;
      for (let i = 0; i < n; i++) {
        if (!(data[offset + i * stride] > largest)) continue;
        largest = data[offset + i * stride];
        position = i;
      }
      let rest = 0;
      for (let start = 0; start < n; start += 128) {
        let run = 0;
        for (let i = start; i < Math.min(n, start + 128); i++)
          if (i !== position) run += shareOf(data[offset + i * stride], largest);
        rest += run;
      }
      state[0][lane] = largest;
      state[1][lane] = rest;
    },
    merge([largest, rest], [moreLargest, moreRest], i) {
      if (moreLargest[i] > largest[i]) {
        rest[i] = moreRest[i] + (1 + rest[i]) * shareOf(largest[i], moreLargest[i]);
        largest[i] = moreLargest[i];
      } else rest[i] += (1 + moreRest[i]) * shareOf(moreLargest[i], largest[i]);
    },
    finish: ([largest, rest], lane) => largest[lane] + Math.log1p(rest[lane]),
  };
}

import { EXTREMES } from '../engine/binaries.js';
import type { Monoid } from '../lanes/lane.js';
import type { Fold } from './fold.js';

/** 1 for the maximum, -1 for the minimum, which is minus the maximum of the negated values. */
export type Sign = 1 | -1;

/** NaN and signed zeros as in `Math.max`. `found` is 0 for no elements, else 1. */
export function extremeFold(sign: Sign, empty = NaN): Fold {
  return {
    kind: 'fold',
    fields: ['found', 'value'],
    fast: { name: sign > 0 ? 'max' : 'min', table: EXTREMES, parameter: empty },
    block({ n, data, stride, offset }, state, lane) {
      let best = -Infinity;
      for (let i = 0; i < n; i++) {
        const value = sign * data[offset + i * stride];
        if (!(value < best)) best = Math.max(best, value);
      }
      state[0][lane] = n > 0 ? 1 : 0;
      state[1][lane] = sign * best;
    },
    merge([found, value], [moreFound, moreValue], i) {
      if (moreFound[i] === 0) return;
      value[i] = found[i] ? sign * Math.max(sign * value[i], sign * moreValue[i]) : moreValue[i];
      found[i] = 1;
    },
    finish: ([found, value], lane) => (found[lane] ? value[lane] : empty),
  };
}

export function exactExtreme(sign: Sign): Monoid<bigint | null> {
  return {
    empty: null,
    of: (value) => value,
    merge: (a, b) => (a === null || (b !== null && (sign > 0 ? b > a : b < a)) ? b : a),
    finish: (best) => best ?? NaN,
  };
}

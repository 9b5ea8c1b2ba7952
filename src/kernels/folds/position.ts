import { EXTREMES } from '../engine/binaries.js';
import type { Candidate, Monoid } from '../lanes/lane.js';
import type { Sign } from './extreme.js';
import type { Fold } from './fold.js';

/** Whether `a` takes the maximum from `b`. A NaN beats every number, and ties with a NaN. */
function beats(a: number, b: number): boolean {
  return !(a <= b) && !Number.isNaN(b);
}

/** The position of the first extreme, or of the first NaN. */
export function positionFold(sign: Sign): Fold {
  return {
    kind: 'fold',
    fields: ['position', 'value'],
    positioned: true,
    fast: { name: sign > 0 ? 'argmax' : 'argmin', table: EXTREMES, positioned: true },
    block({ n, data, stride, offset }, state, lane) {
      let position = n > 0 ? 0 : -1;
      let best = -Infinity;
      for (let i = 0; i < n; i++) {
        const value = sign * data[offset + i * stride];
        if (beats(value, best)) {
          best = value;
          position = i;
        }
      }
      state[0][lane] = position;
      state[1][lane] = sign * best;
    },
    merge([position, value], [morePosition, moreValue], i) {
      const [ours, theirs] = [sign * value[i], sign * moreValue[i]];
      const wins = morePosition[i] < position[i] ? !beats(ours, theirs) : beats(theirs, ours);
      if (morePosition[i] < 0 || !(wins || position[i] < 0)) return;
      position[i] = morePosition[i];
      value[i] = moreValue[i];
    },
    finish: ([position], lane) => position[lane],
  };
}

export function exactPosition(sign: Sign): Monoid<Candidate<bigint> | null> {
  return {
    positioned: true,
    empty: null,
    of: (value, index) => ({ index, value }),
    merge: (a, b) =>
      a === null || (b && (sign > 0 ? b.value > a.value : b.value < a.value)) ? b : a,
    finish: (best) => best?.index ?? -1,
  };
}

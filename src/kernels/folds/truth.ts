import { FOLDS } from '../engine/binaries.js';
import type { Monoid } from '../lanes/lane.js';
import type { Fold } from './fold.js';

/** `any` looks for a truthy element (`sought` true), `all` for a falsy one. */
export function truthFold(sought: boolean): Fold {
  return {
    kind: 'fold',
    fields: ['found'],
    fast: { name: sought ? 'any' : 'all', table: FOLDS },
    block({ n, data, stride, offset }, state, lane) {
      let i = 0;
      while (i < n && Boolean(data[offset + i * stride]) !== sought) i++;
      state[0][lane] = i < n ? 1 : 0;
    },
    merge([found], [more], lane) {
      found[lane] |= more[lane];
    },
    stops: { backward: false, isSettled: ([found], lane) => found[lane] > 0 },
    finish: ([found], lane) => (sought ? found[lane] : 1 - found[lane]),
  };
}

export function truthOfAnything(sought: boolean): Monoid<boolean, unknown> {
  return {
    empty: false,
    of: (value) => Boolean(value) === sought,
    merge: (a, b) => a || b,
    settled: (found) => found,
    finish: (found) => found === sought,
  };
}

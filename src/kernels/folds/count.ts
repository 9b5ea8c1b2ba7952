import { FOLDS } from '../engine/binaries.js';
import type { Monoid } from '../lanes/lane.js';
import type { Fold } from './fold.js';

export const countFold: Fold = {
  kind: 'fold',
  fields: ['count'],
  countsOnly: true,
  fast: { name: 'count', table: FOLDS },
  // The kernel of the sum counts, too, in its first field.
  block(n, _data, _stride, _offset, state, lane) {
    state[0][lane] = n;
  },
  merge([count], [more], lanes) {
    for (let i = 0; i < lanes; i++) count[i] += more[i];
  },
  finish: ([count]) => count,
};

export const countAnything: Monoid<number, unknown> = {
  empty: 0,
  of: () => 1,
  merge: (a, b) => a + b,
  finish: (count) => count,
};

export const countTruthy: Monoid<number, unknown> = /* @__PURE__ */ Object.assign(
  {},
  countAnything,
  {
    of: (value: unknown) => (value ? 1 : 0),
  },
);

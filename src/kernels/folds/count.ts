import { FOLDS } from '../engine/binaries.js';
import { type Reducer, reducerOf } from '../lanes/lane.js';
import type { Fold } from './fold.js';
import { addStates } from './sum.js';

export const countFold: Fold = {
  kind: 'fold',
  fields: ['count'],
  fast: { name: 'count', table: FOLDS },
  block({ n }, [count], lane) {
    count[lane] = n;
  },
  merge: addStates,
  finish: ([count], lane) => count[lane],
};

/** Counts the elements of any kind that pass a test. */
export function counter(passes: (value: unknown) => boolean): Reducer {
  return reducerOf({
    empty: 0,
    of: (value) => +passes(value),
    merge: (a, b) => a + b,
    finish: (count) => count,
  });
}

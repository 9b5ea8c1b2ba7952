import { FOLDS } from '../engine/binaries.js';
import type { Monoid } from '../lanes/lane.js';
import type { Fold } from './fold.js';

/** `any` looks for a truthy element (`sought` true), `all` for a falsy one. */
export function truthFold(sought: boolean): Fold {
  return {
    kind: 'fold',
    fields: ['found'],
    fast: { name: sought ? 'any' : 'all', table: FOLDS },
    block(n, data, stride, offset, state, lane) {
      let i = 0;
      while (i < n && Boolean(data[offset + i * stride]) !== sought) i++;
      state[0][lane] = i < n ? 1 : 0;
    },
    merge([found], [more], lanes) {
      for (let i = 0; i < lanes; i++) found[i] |= more[i];
    },
    settled([found], lanes) {
      for (let i = 0; i < lanes; i++) if (found[i] === 0) return false;
      return true;
    },
    finish([found], lanes) {
      if (!sought) for (let i = 0; i < lanes; i++) found[i] = 1 - found[i];
      return found;
    },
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

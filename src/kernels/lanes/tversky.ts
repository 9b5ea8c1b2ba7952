import type { Lane, Reducer } from './lane.js';

export type Members = ReadonlySet<unknown>;

/** A value as a member of a set, where 5n is the same as 5. */
export function memberOf(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function countShared(a: Members, b: Members): number {
  if (b.size < a.size) return countShared(b, a);
  let shared = 0;
  for (const member of a) if (b.has(member)) shared++;
  return shared;
}

/** Its argument is the other set. `setOf` gives the set of a lane. */
export function tverskyReducer(
  alpha: number,
  beta: number,
  symmetric: boolean,
  setOf: (lane: Lane) => Members,
): Reducer {
  return {
    reduce(lane, args) {
      const [a, b] = [setOf(lane), args[0] as Members];
      if (a.has(NaN) || b.has(NaN)) return NaN;
      const shared = countShared(a, b);
      const onlyA = a.size - shared;
      const onlyB = b.size - shared;
      const distance = symmetric
        ? beta * (alpha * Math.min(onlyA, onlyB) + (1 - alpha) * Math.max(onlyA, onlyB))
        : alpha * onlyA + beta * onlyB;
      return shared / (shared + distance);
    },
  };
}

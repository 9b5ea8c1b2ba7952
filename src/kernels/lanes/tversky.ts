import { checkDistinct } from '../../core/limits.js';
import type { Lane, Reducer } from './lane.js';

export type Members = ReadonlySet<unknown>;

/** A value as a member of a set, where 5n is the same as 5. */
function memberOf(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** The heap that a member takes in each of the two sets, while one of them is being enlarged. */
const MEMBER_BYTES = 128;

export function addMember(members: Set<unknown>, value: unknown): void {
  const member = memberOf(value);
  if (members.has(member)) return;
  checkDistinct('tversky', 'the different values of a lane', members.size + 1, MEMBER_BYTES);
  members.add(member);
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
    kind: 'reducer',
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

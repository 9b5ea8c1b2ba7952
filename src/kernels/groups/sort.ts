/** The order in which groups lie once they are sorted. A code of -1 is in no group. */
import { withArena } from './arena.js';
import { countCodes } from './codes.js';

const BLOCK = 16384;

/** How many positions each of `count` groups has. */
export function sizesOf(codes: Int32Array, count: number): Int32Array {
  return withArena(codes.length, (arena) => {
    const block = arena.integers(Math.min(BLOCK, codes.length));
    const sizes = arena.integers(count + 1).fill(0);
    for (let at = 0; at < codes.length; at += BLOCK) {
      block.set(codes.subarray(at, at + BLOCK));
      countCodes(arena, Math.min(BLOCK, codes.length - at), block, sizes);
    }
    return sizes.slice(1);
  });
}

/** `count` groups of `length` members each, from group number `place` and position number `start`. */
export interface Batch {
  readonly length: number;
  count: number;
  place: number;
  start: number;
}

export interface GroupOrder {
  readonly batches: readonly Batch[];
  /** For each code, the number of its group in that order, and that of its first position. */
  readonly places: Int32Array;
  readonly starts: Int32Array;
  /** How many positions are in a group. */
  readonly length: number;
}

/**
 * Groups of one size are put side by side, so that one call reduces them all. With `n` positions,
 * there are at most about the root of `2n` sizes.
 */
export function orderGroups(codes: Int32Array, count: number): GroupOrder {
  const sizes = sizesOf(codes, count);
  const batches = new Map<number, Batch>();
  const places = sizes.map((length) => {
    if (!batches.has(length)) batches.set(length, { length, count: 0, place: 0, start: 0 });
    return (batches.get(length) as Batch).count++;
  });
  let [place, start] = [0, 0];
  for (const batch of batches.values()) {
    Object.assign(batch, { place, start });
    place += batch.count;
    start += batch.count * batch.length;
  }
  const starts = sizes.map((length, code) => {
    const batch = batches.get(length) as Batch;
    const first = batch.start + places[code] * length;
    places[code] += batch.place;
    return first;
  });
  return { batches: [...batches.values()], places, starts, length: start };
}

/** The positions that are in a group, group after group, and ascending within each. */
export function sortPositions(codes: Int32Array, { starts, length }: GroupOrder): Int32Array {
  const next = starts.slice();
  const positions = new Int32Array(length);
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code >= 0) positions[next[code]++] = i;
  }
  return positions;
}

/** The order in which groups lie once they are sorted. A code of -1 is in no group. */
import { type Codes, runCount } from '../engine/groups.js';

/** How many positions each group has. */
export function sizesOf(caller: string, given: Codes): Int32Array {
  const { codes, count, table } = given;
  const sizes = new Int32Array(count);
  if (runCount(caller, given, sizes)) return sizes;
  for (let i = 0; i < codes.length; i++) {
    const code = table ? table[codes[i]] : codes[i];
    if (code >= 0) sizes[code]++;
  }
  return sizes;
}

/**
 * A counting sort of the numbers below `n` by their codes, which keeps their order within a group. Those
 * of code `c` are then in `order` from `ends[c]` up to `ends[c + 1]`.
 */
export function sortByCode(
  n: number,
  codes: Int32Array,
  ends: Int32Array,
  order: Int32Array,
): void {
  ends.fill(0);
  for (let i = 0; i < n; i++) ends[codes[i] + 1]++;
  for (let slot = 0, total = 0; slot < ends.length; slot++) {
    const size = ends[slot];
    ends[slot] = total;
    total += size;
  }
  for (let i = 0; i < n; i++) order[ends[codes[i] + 1]++] = i;
}

/** The `count` groups that have `length` members each, from group number `place` and position number `start`. */
export interface SizeClass {
  readonly length: number;
  count: number;
  place: number;
  start: number;
}

export interface GroupOrder {
  readonly classes: readonly SizeClass[];
  /** For each code, the number of its group in that order, and that of its first position. */
  readonly places: Int32Array;
  readonly starts: Int32Array;
  readonly sizes: Int32Array;
  /** How many positions are in a group. */
  readonly length: number;
}

/**
 * Groups of one size are put side by side, so that one call reduces them all. With `n` positions,
 * there are at most about the root of `2n` sizes.
 */
export function orderGroups(sizes: Int32Array): GroupOrder {
  const classes = new Map<number, SizeClass>();
  const places = sizes.map((length) => {
    if (!classes.has(length)) classes.set(length, { length, count: 0, place: 0, start: 0 });
    return (classes.get(length) as SizeClass).count++;
  });
  let [place, start] = [0, 0];
  for (const sizeClass of classes.values()) {
    Object.assign(sizeClass, { place, start });
    place += sizeClass.count;
    start += sizeClass.count * sizeClass.length;
  }
  const starts = sizes.map((length, code) => {
    const sizeClass = classes.get(length) as SizeClass;
    const first = sizeClass.start + places[code] * length;
    places[code] += sizeClass.place;
    return first;
  });
  return { classes: [...classes.values()], places, starts, sizes, length: start };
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

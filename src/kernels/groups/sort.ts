/** A counting sort of positions by their codes. A code of -1 is in no group. */

/** How many positions each group has. */
export function sizesOf(codes: Int32Array, count: number): Int32Array {
  const sizes = new Int32Array(count);
  for (let i = 0; i < codes.length; i++) if (codes[i] >= 0) sizes[codes[i]]++;
  return sizes;
}

/** The `length` positions that are in a group. Those of each group ascend from its entry in `starts`. */
export function sortPositions(codes: Int32Array, starts: Int32Array, length: number): Int32Array {
  const next = starts.slice();
  const positions = new Int32Array(length);
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code >= 0) positions[next[code]++] = i;
  }
  return positions;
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
  return { classes: [...classes.values()], places, starts, length: start };
}

/** Counting sorts by code. A code of -1 is in no group. */

/** How many positions each of `count` groups has. */
export function sizesOf(codes: Int32Array, count: number): Int32Array {
  const sizes = new Int32Array(count + 1);
  for (let i = 0; i < codes.length; i++) sizes[codes[i] + 1]++;
  return sizes.subarray(1);
}

/** `count` groups of `length` members each, from group number `place` and position number `start`. */
export interface Batch {
  readonly length: number;
  count: number;
  place: number;
  start: number;
}

export interface SortedPositions {
  /** The positions that are in a group, group after group, and ascending within each. */
  readonly positions: Int32Array;
  /** For each code, the number of its group in that order. */
  readonly places: Int32Array;
  readonly batches: readonly Batch[];
}

/**
 * Groups of one size are put side by side, so that one call reduces them all. With `n` positions,
 * there are at most about the root of `2n` sizes.
 */
export function sortPositions(codes: Int32Array, count: number): SortedPositions {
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
  const next = sizes.map((length, code) => {
    const batch = batches.get(length) as Batch;
    const first = batch.start + places[code] * length;
    places[code] += batch.place;
    return first;
  });
  const positions = new Int32Array(start);
  placePositions(codes, next, positions);
  return { positions, places, batches: [...batches.values()] };
}

function placePositions(codes: Int32Array, next: Int32Array, positions: Int32Array): void {
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code >= 0) positions[next[code]++] = i;
  }
}

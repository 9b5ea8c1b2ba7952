import { checkDistinct } from '../../core/limits.js';

/** The heap that a group takes, while its map and lists are being enlarged. */
const GROUP_BYTES = 128;

/** `count` groups of `length` members each, from group number `place` and position number `start`. */
export interface Batch {
  readonly length: number;
  count: number;
  place: number;
  start: number;
}

export interface Groups {
  /** The distinct labels, in order of first appearance. */
  readonly keys: unknown[];
  /** The positions, group after group, and ascending within each. */
  readonly positions: Uint32Array;
  /** For each key, the number of its group in that order. */
  readonly places: Uint32Array;
  readonly batches: Batch[];
}

/**
 * A counting sort by label. Groups of one size are put side by side, so that one call reduces them
 * all, and `n` labels have fewer than the root of `2n` sizes.
 */
export function sortIntoGroups(labels: readonly unknown[]): Groups {
  const keys: unknown[] = [];
  const sizes: number[] = [];
  const numbers = new Map<unknown, number>();
  // Dates of one instant are one label. Their times have a map of their own, apart from numbers.
  const instants = new Map<unknown, number>();
  const groupOf = new Uint32Array(labels.length);
  for (let i = 0; i < labels.length; i++) {
    const label = labels[i];
    const known = label instanceof Date ? instants : numbers;
    const key = label instanceof Date ? label.getTime() : label;
    let group = known.get(key);
    if (group === undefined) {
      checkDistinct('groupBy', 'the different labels', keys.length + 1, GROUP_BYTES);
      group = keys.push(label) - 1;
      known.set(key, group);
      sizes.push(0);
    }
    groupOf[i] = group;
    sizes[group]++;
  }

  const batches = new Map<number, Batch>();
  const places = Uint32Array.from(sizes, (length) => {
    if (!batches.has(length)) batches.set(length, { length, count: 0, place: 0, start: 0 });
    return (batches.get(length) as Batch).count++;
  });
  let [place, start] = [0, 0];
  for (const batch of batches.values()) {
    Object.assign(batch, { place, start });
    place += batch.count;
    start += batch.count * batch.length;
  }
  const next = Uint32Array.from(sizes, (length, group) => {
    const batch = batches.get(length) as Batch;
    const first = batch.start + places[group] * length;
    places[group] += batch.place;
    return first;
  });
  const positions = new Uint32Array(labels.length);
  for (let i = 0; i < labels.length; i++) positions[next[groupOf[i]]++] = i;
  return { keys, positions, places, batches: [...batches.values()] };
}

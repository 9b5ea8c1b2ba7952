/** Selection: puts some ranks of an array in their sorted places, in expected linear time. */

/** A range this short is sorted. */
const SHORT = 6;

let seed = 1;

/** Each lane starts the same sequence, so that even the last bit of its result is repeatable. */
export function restartRandom(): void {
  seed = 1;
}

/** A pseudo-random whole number below `size`. No pattern in real data lines up with it. */
export function randomBelow(size: number): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return Math.floor(((seed >>> 2) / 2 ** 30) * size);
}

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/**
 * Moves the values below `pivot` to the front, and returns where they end. Every step swaps, so
 * there is no branch for the processor to guess wrong.
 */
function partitionBelow(values: Float64Array, start: number, end: number, pivot: number): number {
  let split = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    split += Number(value < pivot);
  }
  return split;
}

/** The same for the values up to and including `pivot`. */
function partitionUpTo(values: Float64Array, start: number, end: number, pivot: number): number {
  let split = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    split += Number(value <= pivot);
  }
  return split;
}

const sample = /* @__PURE__ */ new Float64Array(31);

/** A value from a sample that lies a little to the middle of `rank`, so that most of the range falls away. */
function pivotNear(values: Float64Array, start: number, end: number, rank: number): number {
  const size = end - start;
  const count = size < 100 ? 3 : size < 2000 ? 7 : sample.length;
  for (let i = 0; i < count; i++) sample[i] = values[start + randomBelow(size)];
  insertionSort(sample, 0, count);
  const fraction = (rank - start) / size;
  return sample[count === 3 ? 1 : Math.floor((0.15 + 0.7 * fraction) * count)];
}

/**
 * Rearranges the first `n` values, which hold no NaN, so that each of the ascending `ranks` holds its
 * sorted value, with none larger before it and none smaller after.
 */
export function select(values: Float64Array, n: number, ranks: readonly number[]): void {
  narrow(values, 0, n, ranks, 0, ranks.length);
}

/** Selects the ranks from `first` to `last`. It recurses only on the side with fewer of them. */
function narrow(
  values: Float64Array,
  start: number,
  end: number,
  ranks: readonly number[],
  first: number,
  last: number,
): void {
  // Pivots are random, so running out of rounds takes an adversary. Sorting bounds what it gains.
  for (let rounds = 200; first < last; rounds--) {
    if (end - start <= SHORT || rounds === 0) {
      if (rounds === 0) values.subarray(start, end).sort();
      else insertionSort(values, start, end);
      return;
    }
    const pivot = pivotNear(values, start, end, ranks[(first + last) >> 1]);
    const low = partitionBelow(values, start, end, pivot);
    // Where the pivot is the least value, its copies are set aside, which keeps ties linear.
    const high = low === start ? partitionUpTo(values, start, end, pivot) : low;
    let below = first;
    while (below < last && ranks[below] < low) below++;
    let above = below;
    while (above < last && ranks[above] < high) above++;
    if (below - first < last - above) {
      if (below > first) narrow(values, start, low, ranks, first, below);
      start = high;
      first = above;
    } else {
      if (above < last) narrow(values, high, end, ranks, above, last);
      end = low;
      last = below;
    }
  }
}

/** Quickselect, for several goals at once and with weights, in expected linear time. */
import { pairwiseSum } from '../folds/sum.js';

/** The pivots repeat, so that results do. Only an adversary takes selection this deep, and then gets random ones. */
const DEEPEST = 200;

/** So few values without weights are sorted. */
const FEW = 8;

/** Term `i` of a sequence from 0 to 1 that no period in real data lines up with: the multiples of the golden ratio. */
export function scattered(i: number): number {
  return (Math.imul(i, 0x9e3779b9) >>> 0) / 2 ** 32;
}

export function sumOf(data: Float64Array, start: number, end: number): number {
  return pairwiseSum({ n: end - start, data, stride: 1, offset: start });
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
 * Moves the values below `pivot`, or with `ties` up to it, to the front, and returns where they end.
 * Every step swaps, so there is no branch for the processor to guess wrong.
 */
function partition(
  values: Float64Array,
  weights: Float64Array | undefined,
  start: number,
  end: number,
  pivot: number,
  ties: boolean,
): number {
  let split = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    if (weights) {
      const weight = weights[i];
      weights[i] = weights[split];
      weights[split] = weight;
    }
    split += ties ? Number(value <= pivot) : Number(value < pivot);
  }
  return split;
}

/**
 * For each of the ascending `goals`, the least of `n` values up to which the weights add up to more than
 * it, or else the greatest. No value is NaN. Without weights a goal is a rank, and its value ends up in
 * that place, with none larger before it and none smaller after.
 */
export function select(
  values: Float64Array,
  n: number,
  goals: readonly number[],
  weights?: Float64Array,
): number[] {
  const found: number[] = [];
  let draws = 0;

  /** Finds the goals before number `last`. They lie in a range before which the weights add up to `before`. */
  function narrow(start: number, end: number, before: number, last: number, depth: number): void {
    while (found.length < last) {
      if (!weights && end - start <= FEW) {
        insertionSort(values, start, end);
        while (found.length < last) found.push(values[goals[found.length]]);
        return;
      }
      const share = depth++ < DEEPEST ? scattered(++draws) : Math.random();
      const third = (end - start) / 3;
      const a = values[start + Math.floor(share * third)];
      const b = values[start + Math.floor((share + 1) * third)];
      const c = values[end - 1 - Math.floor(share * third)];
      const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
      const below = partition(values, weights, start, end, pivot, false);
      // Where the pivot is the least value, its copies are set aside, which keeps ties linear.
      const split = below > start ? below : partition(values, weights, start, end, pivot, true);
      const reached = weights ? before + sumOf(weights, start, split) : split;
      let within = found.length;
      while (within < last && (goals[within] < reached || split === end)) within++;
      if (below > start) narrow(start, split, before, within, depth);
      else while (found.length < within) found.push(pivot);
      start = split;
      before = reached;
    }
  }

  narrow(0, n, 0, goals.length, 0);
  return found;
}

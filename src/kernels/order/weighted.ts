/** Weighted quantiles by selection: a range is split, and a side is kept only if a quantile lies in its weight. */
import { allocate } from '../../core/memory.js';
import { pairwiseSum } from '../folds/sum.js';
import type { Lane } from '../lanes/lane.js';
import { interpolate } from './quantile.js';
import { randomBelow, restartRandom } from './select.js';

/** The first `n` values, and their weights, which are positive. */
export interface Weighted {
  n: number;
  values: Float64Array;
  weights: Float64Array;
}

/** The least value up to which the weights add up to `weight`, or with `beyond` to more than it. */
interface Target {
  readonly weight: number;
  readonly beyond: boolean;
  value: number;
}

/** Sums of weights with fractions count as equal within this share, which covers their rounding. */
const SLACK = 2 ** -46;

/** Makes a function that copies one lane after another into the same scratch. */
export function weightedReader(caller: string): (lane: Lane) => Weighted {
  const none = new Float64Array(0);
  const weighted: Weighted = { n: 0, values: none, weights: none };
  return (lane) => {
    if (weighted.values.length < lane.length) {
      weighted.values = allocate(caller, 'float64', lane.length);
      weighted.weights = allocate(caller, 'float64', lane.length);
    }
    weighted.n = lane.read(0, lane.length, weighted.values, 0, [weighted.weights]);
    return weighted;
  };
}

/** Moves the values below `pivot`, or with `ties` up to it, to the front, and returns where they end. */
function partition(
  { values, weights }: Weighted,
  start: number,
  end: number,
  pivot: number,
  ties: boolean,
): number {
  let split = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    const weight = weights[i];
    values[i] = values[split];
    weights[i] = weights[split];
    values[split] = value;
    weights[split] = weight;
    split += ties ? Number(value <= pivot) : Number(value < pivot);
  }
  return split;
}

function reaches(sum: number, { weight, beyond }: Target): boolean {
  return beyond ? sum > weight : sum >= weight;
}

/** A range this short is sorted. */
const SHORT = 24;

function findBySorting(
  lane: Weighted,
  start: number,
  end: number,
  before: number,
  targets: Target[],
): void {
  const { values, weights } = lane;
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    const weight = weights[next];
    let at = next;
    for (; at > start && values[at - 1] > value; at--) {
      values[at] = values[at - 1];
      weights[at] = weights[at - 1];
    }
    values[at] = value;
    weights[at] = weight;
  }
  for (const target of targets) {
    let at = start;
    for (let sum = weights[at]; at < end - 1 && !reaches(before + sum, target); )
      sum += weights[++at];
    target.value = values[at];
  }
}

/** Finds the targets, which lie in a range before which the weights add up to `before`. */
function find(lane: Weighted, start: number, end: number, before: number, targets: Target[]): void {
  const { values, weights } = lane;
  const any = (): number => values[start + randomBelow(end - start)];
  while (targets.length > 0) {
    if (end - start <= SHORT) {
      findBySorting(lane, start, end, before, targets);
      return;
    }
    const [a, b, c] = [any(), any(), any()];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    const low = partition(lane, start, end, pivot, false);
    // Where the pivot is the least value, its copies are set aside, which keeps ties linear.
    const split = low > start ? low : partition(lane, start, end, pivot, true);
    const reached = split < end ? before + pairwiseSum(split - start, weights, 1, start) : Infinity;
    const isWithin = (target: Target): boolean => split === end || reaches(reached, target);
    const within = targets.filter(isWithin);
    if (low > start) find(lane, start, split, before, within);
    else for (const target of within) target.value = pivot;
    targets = targets.filter((target) => !isWithin(target));
    start = split;
    before = reached;
  }
}

/** Gives `between` the two values that each quantile is the mean of. It rearranges the lane. */
export function weightedNeighbours<T>(
  lane: Weighted,
  ps: readonly number[],
  averages: boolean,
  between: (low: number, high: number) => T,
): T[] {
  const { n, weights } = lane;
  let total = pairwiseSum(n, weights, 1, 0);
  if (total === Infinity) {
    for (let i = 0; i < n; i++) weights[i] = Math.max(weights[i] * 2 ** -64, Number.MIN_VALUE);
    total = pairwiseSum(n, weights, 1, 0);
  }
  let areWhole = total < 2 ** 53;
  for (let i = 0; areWhole && i < n; i++) areWhole = Number.isInteger(weights[i]);
  const slack = areWhole ? 0 : SLACK;
  const targets: Target[] = [];
  for (const p of ps) {
    const weight = p === 1 ? Infinity : total * p;
    const low = { weight: weight * (1 - slack), beyond: false, value: NaN };
    targets.push(low, averages ? { weight: weight * (1 + slack), beyond: true, value: NaN } : low);
  }
  restartRandom();
  find(lane, 0, n, 0, targets);
  return ps.map((_, i) => between(targets[2 * i].value, targets[2 * i + 1].value));
}

/** Makes a function for the quantiles of one lane after another, whose second value is the weight. */
export function weightedQuantiles(
  caller: string,
  averages: boolean,
): (lane: Lane, ps: readonly number[]) => number[] {
  const read = weightedReader(caller);
  return (lane, ps) => {
    const weighted = read(lane);
    let isUndefined = weighted.n === 0;
    for (let i = 0; i < weighted.n; i++) isUndefined ||= Number.isNaN(weighted.values[i]);
    if (isUndefined) return ps.map(() => NaN);
    return weightedNeighbours(weighted, ps, averages, (low, high) => interpolate(low, high, 0.5));
  };
}

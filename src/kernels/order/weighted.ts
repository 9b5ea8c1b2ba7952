/** Weighted quantiles. Each is the mean of the two values at which the running total of the weights meets its goal. */
import type { BigDType } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import { nextUp } from '../bins/slots.js';
import { bigintReader, rankOf } from './exact.js';
import { hasNaN } from './floats.js';
import { interpolate } from './quantile.js';
import { select, sumOf } from './select.js';
import type { OrderKernel } from './statistics.js';

/** Sums of weights with fractions count as equal within this share, which covers their rounding. */
const SLACK = 2 ** -46;

/** The two values of each quantile, which differ only if it `averages`. The weights are positive. */
function neighboursOf(
  values: Float64Array,
  weights: Float64Array,
  n: number,
  ps: readonly number[],
  averages: boolean,
): number[][] {
  let total = sumOf(weights, 0, n);
  if (total === Infinity) {
    for (let i = 0; i < n; i++) weights[i] = Math.max(weights[i] * 2 ** -64, Number.MIN_VALUE);
    total = sumOf(weights, 0, n);
  }
  let areWhole = total < 2 ** 53;
  for (let i = 0; areWhole && i < n; i++) areWhole = Number.isInteger(weights[i]);
  const slack = areWhole ? 0 : SLACK;
  const goals: number[] = [];
  const pairs = ps.map((p) => {
    const weight = p === 1 ? Infinity : total * p;
    // To reach a weight is to pass the float just below it.
    const low = -nextUp(-weight * (1 - slack));
    const pair = [low, averages ? weight * (1 + slack) : low];
    goals.push(...pair);
    return pair;
  });
  goals.sort((a, b) => a - b);
  const found = select(values, n, goals, weights);
  return pairs.map((pair) => pair.map((goal) => found[rankOf(goals, goal)]));
}

/** The lanes' second value is the weight. With an `exact` dtype, selection works on the ranks of the integers. */
export function weightedKernel(caller: string, averages: boolean, exact?: BigDType): OrderKernel {
  const readIntegers = exact && bigintReader(caller, exact);
  let values: Float64Array = new Float64Array(0);
  let weights = values;
  return (lane, ps) => {
    if (values.length < lane.length)
      [values, weights] = [0, 1].map(() => allocate(caller, 'float64', lane.length));
    const n = lane.read(0, lane.length, values, 0, [weights]);
    if (n === 0 || hasNaN(values, n)) return ps.map(() => NaN);
    const integers = readIntegers?.(lane);
    const sorted = integers?.toSorted();
    for (let i = 0; integers && sorted && i < n; i++) values[i] = rankOf(sorted, integers[i]);
    return neighboursOf(values, weights, n, ps, averages).map(([low, high]) =>
      sorted ? (sorted[low] + sorted[high]) / 2n : interpolate(low, high, 0.5),
    );
  };
}

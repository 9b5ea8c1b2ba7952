import {
  type Check,
  checkBoolean,
  checkList,
  choiceCheck,
  numberCheck,
} from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import { type ArrayInput, isArrayInput, toNDArray } from '../../core/input.js';
import type { ForeignArray } from '../../core/interop/foreign.js';
import type { LazyArray } from '../../core/lazy/lazy-array.js';
import { checkHeap } from '../../core/limits.js';
import type { NDArray } from '../../core/ndarray.js';
import { isRow } from '../../core/nested.js';
import { type Argument, bindPerLane, perLane, uniform } from '../../dispatch/argument.js';
import { defineOrder } from '../../dispatch/order/define.js';
import { METHODS, type QuantileMethod } from '../../kernels/order/quantile.js';
import type { PerLane, Reduction, WeightOptions } from '../types.js';

/** The option of every order statistic. */
export interface OrderOptions {
  /** A promise that each lane is ascending, so that only the positions needed are read. */
  sorted?: boolean | undefined;
}

/** The options of the quantiles. */
export interface QuantileOptions extends OrderOptions {
  /** One of NumPy's 13; `'linear'` by default. */
  method?: QuantileMethod | undefined;
}

/** The options of `trimmedMean`. */
export interface TrimOptions extends OrderOptions {
  /** Blend the results for the floor and the ceiling of `n * discard`. */
  interpolate?: boolean | undefined;
}

export const checkMethod: Check<QuantileMethod> = (caller, name, value) =>
  choiceCheck(Object.keys(METHODS) as QuantileMethod[])(caller, name, value);
export const checkProbability = /* @__PURE__ */ numberCheck(
  'a number from 0 to 1',
  (p) => p >= 0 && p <= 1,
);
const checkHalf = /* @__PURE__ */ numberCheck('a number from 0 to 0.5', (p) => p >= 0 && p <= 0.5);

/** A list of probabilities means several quantiles to NumPy's users, so it is not taken as one a lane. */
export function checkNotList(caller: string, p: unknown): unknown {
  if (!isRow(p)) return p;
  const takes = 'a number, or an NDArray of one a lane (for several at once, use quantiles)';
  throw wrongKind(caller, 'p', takes, p);
}

function bindList({ caller }: { caller: string }, ps: unknown): Argument {
  const given = isArrayInput(ps) ? toNDArray(caller, 'ps', ps) : undefined;
  // Each has a position, two ranks and a result, in plain arrays.
  checkHeap(caller, 'ps', 128 * (given?.length ?? 0));
  const list = given ? given.toArray() : ps;
  return uniform(
    checkList(caller, 'ps', list, (_caller, _name, p) => checkProbability(caller, 'each of ps', p)),
  );
}

type QuantileReduction<Passed, Given, Own = WeightOptions> = Reduction<
  'float',
  [p: Passed],
  QuantileOptions & Own,
  [p: Given, method: QuantileMethod, sorted: boolean]
>;

/**
 * The quantile `p`, from 0 to 1, or with an `NDArray` one `p` a lane. An empty lane gives NaN.
 *
 * @example
 * quantile([40, 20, 10, 30], 0.25).get(); // => 17.5
 * @throws {RangeError} If `p` is NaN or out of range, `method` is unknown or takes no `weights`, or a weight is bad.
 * @throws {TypeError} If `p` is missing or a plain array, or for a string or object among the elements.
 */
export const quantile: QuantileReduction<number | NDArray | ForeignArray | LazyArray, number> =
  /* @__PURE__ */ defineOrder('quantile', 'quantiles', {
    options: { method: checkMethod },
    defaults: { method: 'linear' },
    weighted: true,
    args: [(call, p) => bindPerLane(call, 'p', checkNotList(call.caller, p), checkProbability)],
  });

/**
 * Several quantiles from one partitioning, along a new first dimension.
 *
 * @example
 * quantiles([40, 20, 10, 30], [0.25, 0.5, 0.75]).toArray(); // => [17.5, 25, 32.5]
 * @throws {RangeError} If one of `ps` is NaN or out of range, `method` is unknown or takes no `weights`, or a weight is bad.
 * @throws {TypeError} If `ps` is not a one-dimensional array of numbers.
 */
export const quantiles: QuantileReduction<ArrayInput, readonly number[]> =
  /* @__PURE__ */ defineOrder('quantiles', 'quantiles', {
    options: { method: checkMethod },
    defaults: { method: 'linear' },
    weighted: true,
    args: [bindList],
    several: ({ args }) => (args[0](0) as number[]).length,
  });

/**
 * The mean of the quantiles `p` and `1 - p`: the midrange at 0, the midhinge at 0.25.
 *
 * @example
 * midsummary([1, 2, 4, 9], 0).get(); // => 5
 * @throws {RangeError} If `p` is NaN or outside 0 to 0.5, or `method` is unknown.
 * @throws {TypeError} If `p` is missing, or for a string or object among the elements.
 */
export const midsummary: QuantileReduction<
  PerLane<number>,
  number,
  unknown
> = /* @__PURE__ */ defineOrder('midsummary', 'midsummary', {
  options: { method: checkMethod },
  defaults: { method: 'linear' },
  args: [/* @__PURE__ */ perLane('p', checkHalf)],
});

/**
 * The middle value, or the mean of the middle two. An empty lane gives NaN.
 *
 * @example
 * median([[1, 2, 30], [4, 50, 6]]).get(); // => 5
 * median([1, 2, 9], { weights: [1, 1, 5] }).get(); // => 9
 * @throws {RangeError} If a dimension is out of range, or a weight is negative, infinite or NaN.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const median: Reduction<'float', [], OrderOptions & WeightOptions, [sorted: boolean]> =
  /* @__PURE__ */ defineOrder('median', 'quantiles', { weighted: true });

function discardCheck(length: number): Check<number> {
  return numberCheck(
    `a fraction from 0 to 0.5, or a whole number up to half the lane's ${length} elements`,
    (discard) =>
      discard >= 0 &&
      (discard <= 0.5 || (Number.isInteger(discard) && (discard <= length / 2 || length === 0))),
  );
}

/**
 * The mean without the `floor(n * discard)` lowest and highest values, or without `discard` of each
 * for a whole number. Where nothing would remain, the median.
 *
 * @example
 * trimmedMean([1, 2, 4, 9, 100], 0.2).get(); // => 5
 * @throws {RangeError} If `discard` is neither from 0 to 0.5 nor a whole number up to half the lane.
 * @throws {TypeError} If `discard` is missing, or for a string or object among the elements.
 */
export const trimmedMean: Reduction<
  'float',
  [discard: PerLane<number>],
  TrimOptions,
  [discard: number, interpolate: boolean, sorted: boolean]
> = /* @__PURE__ */ defineOrder('trimmedMean', 'trimmedMean', {
  args: [(call, discard) => bindPerLane(call, 'discard', discard, discardCheck(call.laneLength))],
  options: { interpolate: checkBoolean },
  defaults: { interpolate: false },
});

/**
 * The mean of the sorted positions `ceil(5n/8)` to `floor(7n/8) - 1`. NaN for fewer than 6 values.
 *
 * @example
 * upperMidmean([1, 2, 3, 4, 5, 6, 7, 8]).get(); // => 6.5
 * @throws {RangeError} If a dimension is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const upperMidmean: Reduction<'float', [], OrderOptions, [sorted: boolean]> =
  /* @__PURE__ */ defineOrder('upperMidmean', 'upperMidmean');

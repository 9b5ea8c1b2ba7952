import { count } from '../count.js';
import { max, min } from '../extremes.js';
import { findIndex, findLastIndex } from '../find-index.js';
import { indexOf, lastIndexOf } from '../index-of.js';
import { join } from '../join.js';
import { mean } from '../mean.js';
import { median, midsummary, quantile, quantiles, trimmedMean, upperMidmean } from '../order.js';
import { argmax, argmin } from '../positions.js';
import { prod } from '../prod.js';
import { sum } from '../sum.js';
import { all, any } from '../truth.js';
import { tversky } from '../tversky.js';
import type { AnyReduction } from '../types.js';
import { stdev, variance } from '../variance.js';

/** The reductions that a worker knows by name. */
export const BUILT_INS: Record<string, AnyReduction> = {
  sum,
  prod,
  mean,
  variance,
  stdev,
  min,
  max,
  argmin,
  argmax,
  any,
  all,
  count,
  median,
  midsummary,
  quantile,
  quantiles,
  trimmedMean,
  upperMidmean,
  indexOf,
  lastIndexOf,
  findIndex,
  findLastIndex,
  join,
  tversky,
};

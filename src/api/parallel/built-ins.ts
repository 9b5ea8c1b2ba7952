import { count } from '../reductions/count.js';
import { max, min } from '../reductions/extremes.js';
import { findIndex, findLastIndex } from '../reductions/find-index.js';
import { indexOf, lastIndexOf } from '../reductions/index-of.js';
import { join } from '../reductions/join.js';
import { mean } from '../reductions/mean.js';
import {
  median,
  midsummary,
  quantile,
  quantiles,
  trimmedMean,
  upperMidmean,
} from '../reductions/order.js';
import { argmax, argmin } from '../reductions/positions.js';
import { prod } from '../reductions/prod.js';
import { sum } from '../reductions/sum.js';
import { all, any } from '../reductions/truth.js';
import { tversky } from '../reductions/tversky.js';
import { stdev, variance } from '../reductions/variance.js';
import type { AnyReduction } from '../types.js';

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

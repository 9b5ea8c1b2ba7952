// @binaries weightedSum: float64 skips STATISTIC=0
// @binaries dot: floats skips STATISTIC=1
// @binaries squares: floats skips STATISTIC=2
// Sums of products. The fields are in kernels/folds/products.ts and, for squares, norm.ts.

import { get, put, SHRINK } from '../state';
import { SKIP, STATISTIC } from '../variant';
import { element, pair, present, SIZE, zero } from '../vector';
import { addRows, addToField, clear, ROWS, sumLane } from './sweep';

const WEIGHTED: bool = STATISTIC === 0;
const SQUARES: bool = STATISTIC === 2;

/** The values, with zeros where the first value, at `x`, is left out. */
function kept(values: v128, x: usize): v128 {
  return SKIP ? v128.and(values, present(pair(x))) : values;
}

function product(x: usize, y: usize): v128 {
  return kept(f64x2.mul(pair(x), pair(SQUARES ? x : y)), x);
}

function twoProducts(x: usize, y: usize, step: usize, otherStep: usize): v128 {
  return f64x2.add(product(x, y), product(x + step, y + otherStep));
}

function twoWeights(x: usize, y: usize, step: usize, otherStep: usize): v128 {
  return f64x2.add(kept(pair(y), x), kept(pair(y + otherStep), x + step));
}

/** Adds rows whose second value is the same for every lane, as the weight of a time step is. */
function addScaledRows(
  x: usize,
  y: usize,
  lanes: usize,
  n: usize,
  step: usize,
  otherStep: usize,
  state: usize,
): void {
  for (let row: usize = 0; row < n; row += ROWS, x += ROWS * step, y += ROWS * otherStep) {
    const rows = min(ROWS, n - row);
    for (let to = state, first = x; to < state + lanes * 8; to += 16, first += 2 * SIZE) {
      let sum = zero();
      let weight = zero();
      for (
        let left = rows, at = first, other = y;
        left > 0;
        left--, at += step, other += otherStep
      ) {
        const factor = f64x2.splat(<f64>element(other));
        sum = f64x2.add(sum, kept(f64x2.mul(pair(at), factor), at));
        weight = f64x2.add(weight, kept(factor, at));
      }
      if (WEIGHTED) addToField(to, 0, weight);
      addToField(to, 1, sum);
    }
  }
}

class Products {
  add(x: usize, y: usize, pairs: usize, step: usize, otherStep: usize, to: usize): void {
    let sum = zero();
    let weight = zero();
    for (; pairs >= 4; pairs -= 4, x += 4 * step, y += 4 * otherStep) {
      const nextX = x + 2 * step;
      const nextY = y + 2 * otherStep;
      sum = f64x2.add(
        sum,
        f64x2.add(twoProducts(x, y, step, otherStep), twoProducts(nextX, nextY, step, otherStep)),
      );
      if (WEIGHTED)
        weight = f64x2.add(
          weight,
          f64x2.add(twoWeights(x, y, step, otherStep), twoWeights(nextX, nextY, step, otherStep)),
        );
    }
    for (; pairs > 0; pairs--, x += step, y += otherStep) {
      sum = f64x2.add(sum, product(x, y));
      if (WEIGHTED) weight = f64x2.add(weight, kept(pair(y), x));
    }
    if (WEIGHTED) addToField(to, 0, weight);
    addToField(to, 1, sum);
  }
}

/** The sum with the first value scaled, which for squares is both. It stops at a NaN. */
function scaledSum(x: usize, y: usize, n: usize, step: usize, otherStep: usize, scale: f64): f64 {
  let sum: f64 = 0;
  while (n > 0 && !isNaN(sum)) {
    let run: f64 = 0;
    for (let left = min<usize>(n, 128); left > 0; left--, n--, x += step, y += otherStep) {
      const value = <f64>element(x) * scale;
      if (!(SKIP && isNaN(value))) run += value * (SQUARES ? value : <f64>element(y));
    }
    sum += run;
  }
  return sum;
}

/** 2 to a power. */
function power(exponent: i64): f64 {
  return reinterpret<f64>((exponent + 1023) << 52);
}

/** Fills in the other fields of a lane from its sum, reading it again where that is out of range. */
function complete(x: usize, y: usize, n: usize, step: usize, otherStep: usize, to: usize): void {
  const sum = get(to, 1, 0);
  if (!SQUARES) {
    put(to, 2, 0, isFinite(sum) ? sum * SHRINK : scaledSum(x, y, n, step, otherStep, SHRINK));
    return;
  }
  put(to, 2, 0, 0);
  // The squares of float32 values are far from both ends of float64.
  if (SIZE < 8 || !(sum < power(-900) || sum > power(900))) return;
  put(to, 1, 0, 0);
  put(to, sum < 1 ? 0 : 2, 0, scaledSum(x, y, n, step, otherStep, power(sum < 1 ? 600 : -600)));
}

export function along(
  x: usize,
  lanes: usize,
  n: usize,
  step: usize,
  state: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
): void {
  for (; lanes > 0; lanes--, x += step, y += otherStep, state += 8) {
    sumLane<Products>(x, y, n, state, 0, 2);
    complete(x, y, n, SIZE, SIZE, state);
  }
}

export function across(
  x: usize,
  lanes: usize,
  n: usize,
  step: usize,
  state: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
  otherGap: usize,
): void {
  clear(state, lanes, 0, 2);
  if (!SQUARES && otherGap === 0) addScaledRows(x, y, lanes, n, step, otherStep, state);
  else addRows<Products>(x, y, lanes, n, step, otherStep, state);
  for (; lanes > 0; lanes--, x += SIZE, y += otherGap, state += 8)
    complete(x, y, n, step, otherStep, state);
}

// @binaries weightedMoments: float64 skips STATISTIC=0
// @binaries pairedMoments: float64 skips STATISTIC=1
// @binaries higherMoments: floats skips STATISTIC=2
// Sums of deviations from a center. kernels/folds/deviations.ts has the fields and the method.

import { put } from '../state';
import { SKIP, STATISTIC } from '../variant';
import { element, pair, present, SIZE, zero } from '../vector';
import { addRows, addToField, clear, field, joinHalves, setField, sumLane } from './sweep';

const WEIGHTED: bool = STATISTIC === 0;
const PAIRED: bool = STATISTIC === 1;
const HIGHER: bool = STATISTIC === 2;

// The fields. Until `complete`, all but the centers are plain sums, and a shift is that of the deviations.
const CENTER: usize = 0;
const OTHER_CENTER: usize = 7;
const COUNT: usize = 1;
const SHIFT: usize = 2;
const SQUARES: usize = 3;
const CUBES: usize = 4;
const FOURTHS: usize = 5;
const PRODUCTS: usize = 4;
const OTHER_SQUARES: usize = 5;
const OTHER_SHIFT: usize = 6;
const END_OF_SUMS: usize = WEIGHTED ? 4 : HIGHER ? 6 : 7;

/** The mean of this many rows or pairs, spread over the block, is the first guess at a center. */
const SAMPLE: usize = 16;
/** Weights that are far apart can spoil a second guess too. */
const MOST_PASSES = 3;

function kept(values: v128, x: usize): v128 {
  return SKIP ? v128.and(values, present(pair(x))) : values;
}

class Deviations {
  add(x: usize, y: usize, pairs: usize, step: usize, otherStep: usize, to: usize): void {
    const center = field(to, CENTER);
    const otherCenter = field(to, OTHER_CENTER);
    const one = f64x2.splat(1);
    let count = WEIGHTED || SKIP ? zero() : f64x2.splat(<f64>pairs);
    let sum = zero();
    let squares = zero();
    let cubes = zero();
    let fourths = zero();
    let products = zero();
    let otherSum = zero();
    let otherSquares = zero();
    for (; pairs > 0; pairs--, x += step, y += otherStep) {
      const deviation = kept(f64x2.sub(pair(x), center), x);
      const weight = kept(WEIGHTED ? pair(y) : one, x);
      const term = WEIGHTED ? f64x2.mul(deviation, weight) : deviation;
      const square = f64x2.mul(term, deviation);
      if (WEIGHTED || SKIP) count = f64x2.add(count, weight);
      sum = f64x2.add(sum, term);
      squares = f64x2.add(squares, square);
      if (HIGHER) {
        cubes = f64x2.add(cubes, f64x2.mul(square, deviation));
        fourths = f64x2.add(fourths, f64x2.mul(square, square));
      }
      if (PAIRED) {
        const other = kept(f64x2.sub(pair(y), otherCenter), x);
        products = f64x2.add(products, f64x2.mul(deviation, other));
        otherSum = f64x2.add(otherSum, other);
        otherSquares = f64x2.add(otherSquares, f64x2.mul(other, other));
      }
    }
    addToField(to, COUNT, count);
    addToField(to, SHIFT, sum);
    addToField(to, SQUARES, squares);
    if (HIGHER) {
      addToField(to, CUBES, cubes);
      addToField(to, FOURTHS, fourths);
    }
    if (PAIRED) {
      addToField(to, PRODUCTS, products);
      addToField(to, OTHER_SHIFT, otherSum);
      addToField(to, OTHER_SQUARES, otherSquares);
    }
  }
}

/** Centers a lane on the first element that takes part, so that equal values deviate by exactly 0. */
function start(x: usize, y: usize, n: usize, step: usize, otherStep: usize, to: usize): void {
  for (; SKIP && n > 0 && isNaN(element(x)); n--, x += step) y += otherStep;
  put(to, CENTER, 0, n > 0 ? <f64>element(x) : 0);
  if (PAIRED) put(to, OTHER_CENTER, 0, n > 0 ? <f64>element(y) : 0);
}

/** The mean deviation, or 0 for an empty lane. */
function shiftOf(to: usize, sum: usize): v128 {
  const count = field(to, COUNT);
  return v128.and(f64x2.div(field(to, sum), count), f64x2.gt(count, zero()));
}

function recenter(to: usize): void {
  addToField(to, CENTER, shiftOf(to, SHIFT));
  if (PAIRED) addToField(to, OTHER_CENTER, shiftOf(to, OTHER_SHIFT));
}

function isFarOut(to: usize, sum: usize, squares: usize): bool {
  const excess = f64x2.mul(field(to, sum), shiftOf(to, sum));
  return v128.any_true(f64x2.gt(f64x2.add(excess, excess), field(to, squares)));
}

/** Whether a center of either lane is over a standard deviation from the mean. */
function isPoor(to: usize): bool {
  return isFarOut(to, SHIFT, SQUARES) || (PAIRED && isFarOut(to, OTHER_SHIFT, OTHER_SQUARES));
}

/** `a - b * c` */
function less(a: v128, b: v128, c: v128): v128 {
  return f64x2.sub(a, f64x2.mul(b, c));
}

function times(factor: f64, values: v128): v128 {
  return f64x2.mul(f64x2.splat(factor), values);
}

/** Turns a sum and its squares into the shift and the squares about the mean. An overflow stays one. */
function settle(to: usize, sum: usize, squares: usize): void {
  const shift = shiftOf(to, sum);
  const excess = f64x2.pmin(f64x2.mul(field(to, sum), shift), f64x2.splat(f64.MAX_VALUE));
  const nanUnlessFinite = f64x2.sub(shift, shift);
  const about = f64x2.add(f64x2.sub(field(to, squares), excess), nanUnlessFinite);
  setField(to, squares, f64x2.pmax(about, zero()));
  setField(to, sum, shift);
}

/** Turns the sums about the center into those about the mean. */
function complete(to: usize): void {
  const sum = field(to, SHIFT);
  const shift = shiftOf(to, SHIFT);
  if (HIGHER) {
    const squares = field(to, SQUARES);
    const cubes = field(to, CUBES);
    const inner = less(times(6, squares), times(3, sum), shift);
    setField(to, FOURTHS, less(field(to, FOURTHS), shift, less(times(4, cubes), shift, inner)));
    setField(to, CUBES, less(cubes, shift, less(times(3, squares), times(2, sum), shift)));
  }
  if (PAIRED) {
    setField(to, PRODUCTS, less(field(to, PRODUCTS), shift, field(to, OTHER_SHIFT)));
    settle(to, OTHER_SHIFT, OTHER_SQUARES);
  }
  settle(to, SHIFT, SQUARES);
}

/** Sums every `every`th row. */
function sumRows(
  x: usize,
  y: usize,
  lanes: usize,
  n: usize,
  step: usize,
  otherStep: usize,
  state: usize,
  every: usize,
): void {
  clear(state, lanes, COUNT, END_OF_SUMS);
  addRows<Deviations>(x, y, lanes, n / every, every * step, every * otherStep, state);
}

export function along(
  x: usize,
  lanes: usize,
  n: usize,
  step: usize,
  to: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
): void {
  for (; lanes > 0; lanes--, x += step, y += otherStep, to += 8) {
    start(x, y, n, SIZE, SIZE, to);
    start(x, y, n, SIZE, SIZE, to + 8);
    sumRows(x, y, 2, n / 2, 2 * SIZE, 2 * SIZE, to, 1 + n / 2 / SAMPLE);
    joinHalves(to, COUNT, END_OF_SUMS);
    for (let pass = 0; pass === 0 || (pass < MOST_PASSES && isPoor(to)); pass++) {
      recenter(to);
      sumLane<Deviations>(x, y, n, to, COUNT, END_OF_SUMS);
    }
    complete(to);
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
): void {
  const end = state + lanes * 8;
  for (let lane: usize = 0; lane < lanes; lane++)
    start(x + lane * SIZE, y + lane * SIZE, n, step, otherStep, state + lane * 8);
  sumRows(x, y, lanes, n, step, otherStep, state, 1 + n / SAMPLE);
  for (let to = state; to < end; to += 16) recenter(to);
  sumRows(x, y, lanes, n, step, otherStep, state, 1);
  for (let to = state; to < end; to += 16, x += 2 * SIZE, y += 2 * SIZE) {
    // What lies past the last lane must not decide how that is computed.
    if (to + 8 === end) put(to, COUNT, 1, 0);
    for (let pass = 1; pass < MOST_PASSES && isPoor(to); pass++) {
      recenter(to);
      sumRows(x, y, 2, n, step, otherStep, to, 1);
      if (to + 8 === end) put(to, COUNT, 1, 0);
    }
    complete(to);
  }
}

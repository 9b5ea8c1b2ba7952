// Two lanes of any windows: with NaN that counts or is skipped, or with positions past an end of the lane.
// Each suffix and prefix counts its values, and takes its deviations from the first that it meets.
import { STATISTIC } from '../variant';
import { halves, zero } from '../vector';
import {
  COVARIANCE,
  EXTREME,
  extreme,
  leastCountOf,
  none,
  SPREAD,
  SUM,
  unlessShort,
} from './statistic';
import { carry, storeHalves, Tile } from './tile';

const CENTERS: bool = STATISTIC >= SPREAD;
const PAIRS: bool = STATISTIC === COVARIANCE;

/** Where the fields of a suffix lie. The first entry of `work` holds the bases of the sums. */
const COUNT: usize = 0;
const TOTAL: usize = 16;
const SQUARES: usize = 32;
const OTHER_TOTAL: usize = 48;
const OTHER_SQUARES: usize = 64;
const PRODUCTS: usize = 80;
const ENTRY: usize = PAIRS ? 96 : CENTERS ? 48 : 32;

/**
 * As in whole-windows.ts, but shorter runs leave room to lose eight bits. An outlier as center costs no
 * more than the window's length, so this kernel takes most of what that one gives up.
 */
const RUN: usize = 16;
const LEAST_SHARE: f64 = 1.0 / 256;

/** No sum of values up to this can overflow, nor any product of two sums of squares between these. */
const LARGEST_VALUE: f64 = 1e290;
const LARGEST_SQUARES: f64 = 1e150;
const SMALLEST_SQUARES: f64 = 1e-150;

/** The centers of the latest pass. */
let center = zero();
let otherCenter = zero();

function presence(values: v128, others: v128, keepsNaN: v128): v128 {
  const known = f64x2.eq(values, values);
  return v128.or(keepsNaN, PAIRS ? v128.and(known, f64x2.eq(others, others)) : known);
}

/** Centers each lane on the first of its values that takes part, in `n` positions from `position`. */
function findCenters(tile: Tile, position: usize, direction: isize, n: usize): void {
  const keepsNaN = i64x2.splat(tile.skipNaN ? 0 : -1);
  for (let found = zero(); n > 0 && !i64x2.all_true(found); n--, position += direction) {
    if (position >= tile.length) continue;
    const values = halves(tile.values + position * tile.step, tile.laneStep);
    const others = PAIRS
      ? halves(tile.others + position * tile.otherStep, tile.otherLaneStep)
      : values;
    center = v128.bitselect(center, values, found);
    if (PAIRS) otherCenter = v128.bitselect(otherCenter, others, found);
    found = v128.or(found, presence(values, others, keepsNaN));
  }
}

function withBase(run: v128, base: usize): v128 {
  return CENTERS ? f64x2.add(run, v128.load(base)) : run;
}

/** `a + b * c` */
function addProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

/** `count` times the sum of the products of the deviations from the means. */
function centered(count: v128, products: v128, total: v128, otherTotal: v128): v128 {
  return f64x2.sub(f64x2.mul(count, products), f64x2.mul(total, otherTotal));
}

/** Whether `squares`, which came of terms as large as `terms`, has lost its digits or is out of range. */
function isDoubtful(squares: v128, terms: v128): v128 {
  const lost = f64x2.lt(squares, f64x2.mul(terms, f64x2.splat(LEAST_SHARE)));
  const doubtful = v128.or(lost, f64x2.gt(terms, f64x2.splat(LARGEST_SQUARES)));
  if (!PAIRS) return doubtful;
  const isTiny = v128.and(f64x2.gt(terms, zero()), f64x2.lt(terms, f64x2.splat(SMALLEST_SQUARES)));
  return v128.or(doubtful, isTiny);
}

/**
 * Goes backward over the block that starts the windows from number `first` on, and stores its
 * suffixes; or `forward` over the next block, and joins its prefixes with those into results.
 */
function pass(tile: Tile, first: usize, forward: bool, finishes: bool, correction: f64): bool {
  const period = tile.window - 1;
  const length = tile.length;
  const apart = tile.laneStep;
  const otherApart = tile.otherLaneStep;
  const resultStep = tile.resultStep;
  const resultsApart = tile.resultLaneStep;
  const direction: isize = forward ? 1 : -1;
  const step = direction * tile.step;
  const otherStep = direction * tile.otherStep;
  const keepsNaN = i64x2.splat(tile.skipNaN ? 0 : -1);
  const ones = f64x2.splat(1);
  const corrections = f64x2.splat(correction);
  const least = leastCountOf(tile.minCount, correction);
  const bases = tile.work;
  let left = forward ? min(period, tile.count - first) : period;
  // It is unsigned, so one comparison finds a position before the start as well as one past the end.
  let position = first + period - tile.padding - (forward ? 0 : 1);
  let data = tile.values + position * tile.step;
  let otherData = tile.others + position * tile.otherStep;
  let entry = bases + (forward ? 1 : period) * ENTRY;
  let out = tile.results + first * resultStep;

  const suffixCenter = center;
  const otherSuffixCenter = otherCenter;
  if (CENTERS) findCenters(tile, position, direction, left);
  const ownCenter = center;
  const otherOwnCenter = otherCenter;
  const distance = f64x2.sub(ownCenter, suffixCenter);
  const otherDistance = f64x2.sub(otherOwnCenter, otherSuffixCenter);
  for (let at: usize = 0; CENTERS && at < ENTRY; at += 16) v128.store(bases + at, zero());

  let count = zero();
  let run = none();
  let squaresRun = zero();
  let otherRun = zero();
  let otherSquaresRun = zero();
  let productsRun = zero();
  let doubtful = zero();
  do {
    let n = CENTERS ? min(RUN, left) : left;
    left -= n;
    do {
      if (position < length) {
        const values = halves(data, apart);
        const others = PAIRS ? halves(otherData, otherApart) : values;
        const present = presence(values, others, keepsNaN);
        const term = v128.and(CENTERS ? f64x2.sub(values, ownCenter) : values, present);
        count = f64x2.add(count, v128.and(ones, present));
        if (STATISTIC === EXTREME) {
          // A NaN that is kept spoils the count, which then is not enough for a result.
          const known = f64x2.eq(values, values);
          count = v128.or(count, v128.andnot(keepsNaN, known));
          run = extreme(run, v128.bitselect(values, none(), known));
        } else {
          run = f64x2.add(run, term);
        }
        if (STATISTIC === SUM)
          doubtful = v128.or(doubtful, f64x2.gt(f64x2.abs(term), f64x2.splat(LARGEST_VALUE)));
        if (CENTERS) squaresRun = addProduct(squaresRun, term, term);
        if (PAIRS) {
          const otherTerm = v128.and(f64x2.sub(others, otherOwnCenter), present);
          otherRun = f64x2.add(otherRun, otherTerm);
          otherSquaresRun = addProduct(otherSquaresRun, otherTerm, otherTerm);
          productsRun = addProduct(productsRun, term, otherTerm);
        }
      }
      const total = withBase(run, bases + TOTAL);
      const squares = CENTERS ? withBase(squaresRun, bases + SQUARES) : total;
      const otherTotal = PAIRS ? withBase(otherRun, bases + OTHER_TOTAL) : total;
      const otherSquares = PAIRS ? withBase(otherSquaresRun, bases + OTHER_SQUARES) : total;
      const products = PAIRS ? withBase(productsRun, bases + PRODUCTS) : total;
      if (forward) {
        const earlier = v128.load(entry, COUNT);
        const size = f64x2.add(earlier, count);
        let result = v128.load(entry, TOTAL);
        if (STATISTIC === EXTREME) {
          result = extreme(result, total);
        } else if (STATISTIC === SUM) {
          result = f64x2.add(result, total);
          if (finishes) result = f64x2.div(result, size);
        } else {
          // The prefix moves to the center of the suffix, unless one of them is empty and has none.
          const hasBoth = f64x2.lt(zero(), f64x2.pmin(earlier, count));
          const shift = v128.and(distance, hasBoth);
          const pull = f64x2.mul(count, shift);
          const sum = f64x2.add(result, f64x2.add(total, pull));
          const terms = addProduct(f64x2.add(v128.load(entry, SQUARES), squares), pull, shift);
          const moved = addProduct(terms, f64x2.add(shift, shift), total);
          const spread = centered(size, moved, sum, sum);
          const divisor = f64x2.mul(size, f64x2.sub(size, corrections));
          doubtful = v128.or(doubtful, isDoubtful(spread, f64x2.mul(size, terms)));
          if (PAIRS) {
            const otherShift = v128.and(otherDistance, hasBoth);
            const otherPull = f64x2.mul(count, otherShift);
            const otherMovedTotal = f64x2.add(otherTotal, otherPull);
            const otherSum = f64x2.add(v128.load(entry, OTHER_TOTAL), otherMovedTotal);
            const otherBoth = f64x2.add(v128.load(entry, OTHER_SQUARES), otherSquares);
            const otherTerms = addProduct(otherBoth, otherPull, otherShift);
            const otherMoved = addProduct(
              otherTerms,
              f64x2.add(otherShift, otherShift),
              otherTotal,
            );
            const otherSpread = centered(size, otherMoved, otherSum, otherSum);
            doubtful = v128.or(doubtful, isDoubtful(otherSpread, f64x2.mul(size, otherTerms)));
            const mixed = addProduct(f64x2.mul(total, otherShift), shift, otherMovedTotal);
            const allProducts = f64x2.add(v128.load(entry, PRODUCTS), f64x2.add(products, mixed));
            result = centered(size, allProducts, sum, otherSum);
            if (finishes) {
              result = f64x2.div(result, f64x2.sqrt(f64x2.mul(spread, otherSpread)));
              result = f64x2.pmax(f64x2.pmin(result, ones), f64x2.neg(ones));
            } else {
              result = f64x2.div(result, divisor);
            }
          } else {
            result = f64x2.div(spread, divisor);
            if (finishes) result = f64x2.sqrt(result);
          }
        }
        storeHalves(out, resultsApart, unlessShort(result, size, least));
        out += resultStep;
      } else {
        v128.store(entry, count, COUNT);
        v128.store(entry, total, TOTAL);
        if (CENTERS) v128.store(entry, squares, SQUARES);
        if (PAIRS) {
          v128.store(entry, otherTotal, OTHER_TOTAL);
          v128.store(entry, otherSquares, OTHER_SQUARES);
          v128.store(entry, products, PRODUCTS);
        }
      }
      position += direction;
      entry += direction * ENTRY;
      data += step;
      otherData += otherStep;
    } while (--n > 0);
    if (CENTERS) {
      // Carrying a sum that has overflowed would make it NaN, and hide that.
      const largest = PAIRS ? f64x2.add(squaresRun, otherSquaresRun) : squaresRun;
      doubtful = v128.or(doubtful, f64x2.gt(largest, f64x2.splat(LARGEST_SQUARES)));
      run = carry(bases + TOTAL, run);
      squaresRun = carry(bases + SQUARES, squaresRun);
    }
    if (PAIRS) {
      otherRun = carry(bases + OTHER_TOTAL, otherRun);
      otherSquaresRun = carry(bases + OTHER_SQUARES, otherSquaresRun);
      productsRun = carry(bases + PRODUCTS, productsRun);
    }
  } while (left > 0);
  return !v128.any_true(doubtful);
}

/** Gives up at an infinity in a sum, where one might overflow, or where a variance has lost digits. */
export function slideAny(tile: Tile, finishes: bool, correction: f64): bool {
  for (let first: usize = 0; first < tile.count; first += tile.window - 1) {
    if (!inline.always(pass(tile, first, false, finishes, correction))) return false;
    if (!inline.always(pass(tile, first, true, finishes, correction))) return false;
  }
  return true;
}

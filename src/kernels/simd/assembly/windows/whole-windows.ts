// Two lanes of whole windows of ordinary numbers, between which there may be gaps: NaN that is skipped.
// One loop extends the prefix of a block and, from its other end, works out its suffixes for the next,
// so that each hides the other's latency.
import { MAX, STATISTIC } from '../variant';
import { halves, zero } from '../vector';
import { EXTREME, leastCountOf, none, SPREAD, SUM, unlessShort } from './statistic';
import { carry, storeHalves, Tile } from './tile';

/**
 * Rounding errors of equal terms add up, and cancellation magnifies them. So in a window of over one run,
 * a sum of deviations, or of their squares, is a base plus a run.
 */
const RUN: usize = 128;
/** A sum of squares about the mean is trusted if it is this share of that about the center: five bits lost. */
const LEAST_SHARE: f64 = 1.0 / 32;
/** With runs up to this, nothing overflows. */
const LARGEST_SQUARES: f64 = 1e280;

/** A suffix is a total, for the spread a sum of squares, and with gaps a count. */
const SQUARES: usize = 16;
const COUNT: usize = STATISTIC === SPREAD ? 32 : 16;
/** The bytes at the start of `work` that hold the bases of four sums. */
const BASES: usize = 64;

/** For an extreme it passes over a NaN in `b`, and takes the two zeros as equal. */
function join(a: v128, b: v128): v128 {
  if (STATISTIC !== EXTREME) return f64x2.add(a, b);
  return MAX ? f64x2.pmax(a, b) : f64x2.pmin(a, b);
}

function term(values: v128, center: v128, hasGaps: bool): v128 {
  const own = STATISTIC === SPREAD ? f64x2.sub(values, center) : values;
  return hasGaps && STATISTIC !== EXTREME ? v128.and(own, f64x2.eq(values, values)) : own;
}

/** 1 for a number, and 0 for NaN. */
function tally(values: v128, ones: v128): v128 {
  return v128.and(ones, f64x2.eq(values, values));
}

function withBase(run: v128, base: v128, inRuns: bool): v128 {
  return inRuns ? f64x2.add(run, base) : run;
}

/** The last number in each lane, of the `n` positions up to `at`. For a lane with none, 0. */
function lastNumbers(at: usize, step: usize, apart: usize, n: usize): v128 {
  let numbers = zero();
  for (let found = zero(); n > 0 && !i64x2.all_true(found); n--, at -= step) {
    const values = halves(at, apart);
    const known = f64x2.eq(values, values);
    numbers = v128.or(numbers, v128.and(values, v128.andnot(known, found)));
    found = v128.or(found, known);
  }
  return numbers;
}

function slide(tile: Tile, finishes: bool, correction: f64, inRuns: bool, hasGaps: bool): bool {
  const entry = hasGaps ? COUNT + 16 : COUNT;
  const step = tile.step;
  const apart = tile.laneStep;
  const resultsApart = tile.resultLaneStep;
  const period = tile.window - 1;
  const window = <f64>tile.window;
  const windows = f64x2.splat(window);
  const scales = f64x2.splat(1 / (window * (window - correction)));
  const corrections = f64x2.splat(correction);
  const least = leastCountOf(tile.minCount, correction);
  const ones = f64x2.splat(1);
  const shares = f64x2.splat(LEAST_SHARE);
  const minusZeros = f64x2.splat(-0.0);
  const bases = tile.work;
  let suffixes = bases + BASES;
  let nextSuffixes = suffixes + period * entry;
  let data = tile.values;
  let out = tile.results;
  // The first block gives only suffixes. What it takes for results lands on the first, to be overwritten.
  let isFirst = true;
  let center = none();
  for (let left = tile.length; left > 0; ) {
    const n = min(period, left);
    const resultStep = isFirst ? 0 : tile.resultStep;
    const finishing = finishes && !isFirst;
    let back = data + (n - 1) * step;
    let from = suffixes;
    let to = nextSuffixes + n * entry;
    // Every window with a number in this block holds the last of them, so that is the center.
    const nextCenter =
      hasGaps && STATISTIC === SPREAD ? lastNumbers(back, step, apart, n) : halves(back, apart);
    let prefix = none();
    let prefixSquares = zero();
    let prefixCount = zero();
    let suffix = none();
    let suffixSquares = zero();
    let suffixCount = zero();
    let probe = zero();
    let safe = i64x2.splat(-1);
    for (let at: usize = 0; inRuns && at < BASES; at += 16) v128.store(bases + at, zero());
    do {
      const stop = inRuns ? to - min(RUN * entry, to - nextSuffixes) : nextSuffixes;
      const suffixBase = v128.load(bases);
      const prefixBase = v128.load(bases, 16);
      const suffixSquaresBase = v128.load(bases, 32);
      const prefixSquaresBase = v128.load(bases, 48);
      // V8 moves what does not change out of a long loop only if the test is at its end.
      do {
        to -= entry;
        const earlierValues = halves(back, apart);
        const earlier = term(earlierValues, nextCenter, hasGaps);
        suffix = join(suffix, earlier);
        v128.store(to, withBase(suffix, suffixBase, inRuns));
        if (STATISTIC === SPREAD) {
          suffixSquares = f64x2.add(suffixSquares, f64x2.mul(earlier, earlier));
          v128.store(to, withBase(suffixSquares, suffixSquaresBase, inRuns), SQUARES);
        }
        if (hasGaps) {
          suffixCount = f64x2.add(suffixCount, tally(earlierValues, ones));
          v128.store(to, suffixCount, COUNT);
        }

        const laterValues = halves(data, apart);
        const later = term(laterValues, center, hasGaps);
        prefix = join(prefix, later);
        if (hasGaps) prefixCount = f64x2.add(prefixCount, tally(laterValues, ones));
        const count = hasGaps ? f64x2.add(v128.load(from, COUNT), prefixCount) : windows;
        let result = join(v128.load(from), withBase(prefix, prefixBase, inRuns));
        if (STATISTIC === SPREAD) {
          prefixSquares = f64x2.add(prefixSquares, f64x2.mul(later, later));
          const laterSquares = withBase(prefixSquares, prefixSquaresBase, inRuns);
          // Both are `count` times too large, which keeps whole numbers exact.
          const squares = f64x2.mul(count, f64x2.add(v128.load(from, SQUARES), laterSquares));
          const centered = f64x2.sub(squares, f64x2.mul(result, result));
          safe = v128.and(safe, f64x2.le(f64x2.mul(squares, shares), centered));
          if (hasGaps)
            result = f64x2.div(centered, f64x2.mul(count, f64x2.sub(count, corrections)));
          else result = f64x2.mul(centered, scales);
          if (finishing) result = f64x2.sqrt(result);
        } else if (STATISTIC === SUM) {
          probe = f64x2.add(probe, result);
          if (finishing) result = f64x2.div(result, count);
        } else {
          safe = v128.andnot(safe, i64x2.eq(later, minusZeros));
          if (!hasGaps) safe = v128.and(safe, f64x2.eq(later, later));
        }
        storeHalves(out, resultsApart, hasGaps ? unlessShort(result, count, least) : result);
        from += entry;
        back -= step;
        data += step;
        out += resultStep;
      } while (to > stop);
      if (STATISTIC === SPREAD) {
        // What the first block has in its prefix is of no account.
        const largest = isFirst ? suffixSquares : f64x2.add(suffixSquares, prefixSquares);
        if (!i64x2.all_true(f64x2.le(largest, f64x2.splat(LARGEST_SQUARES)))) return false;
      }
      if (inRuns) {
        suffix = carry(bases, suffix);
        prefix = carry(bases + 16, prefix);
        suffixSquares = carry(bases + 32, suffixSquares);
        prefixSquares = carry(bases + 48, prefixSquares);
      }
    } while (inRuns && to > nextSuffixes);
    if (STATISTIC !== EXTREME && isFirst) safe = f64x2.eq(suffix, suffix);
    else if (STATISTIC === SUM) safe = f64x2.eq(f64x2.sub(probe, probe), zero());
    if (!i64x2.all_true(safe)) return false;
    const used = suffixes;
    suffixes = nextSuffixes;
    nextSuffixes = used;
    center = nextCenter;
    isFirst = false;
    left -= n;
  }
  return true;
}

/** Gives up at a sum that is not finite, a variance that has lost digits, or a NaN or -0 among extremes. */
export function slideWhole(tile: Tile, finishes: bool, correction: f64): bool {
  if (STATISTIC === SPREAD && tile.window > RUN)
    return inline.always(slide(tile, finishes, correction, true, false));
  return inline.always(slide(tile, finishes, correction, false, false));
}

/** The same, but it skips NaN. */
export function slideWithGaps(tile: Tile, finishes: bool, correction: f64): bool {
  if (STATISTIC === SPREAD && tile.window > RUN)
    return inline.always(slide(tile, finishes, correction, true, true));
  return inline.always(slide(tile, finishes, correction, false, true));
}

// @binaries movingSum: float64
// @binaries movingSpread: float64 STATISTIC=1
// @binaries movingMin: float64 STATISTIC=2
// @binaries movingMax: float64 STATISTIC=2 MAX=true
// Whole windows of finite values, by the two blocks of kernels/windows/slider.ts. The two lanes of a vector
// work through the two halves of the results. One loop extends the prefix of a block and, from its
// other end, works out its suffixes for the next, so that each hides the other's latency.

import { findFirst, NAN, NAN_OR_MINUS_ZERO } from '../find';
import { MAX, STATISTIC } from '../variant';
import { halves, total, zero } from '../vector';

const SUM = 0;
const SPREAD = 1;
const EXTREME = 2;

/** The bytes of a suffix: a vector of sums, and for the spread one of squares. */
const ENTRY: usize = STATISTIC === SPREAD ? 32 : 16;

/**
 * Rounding errors of equal terms add up, and cancellation magnifies them. So for a wider window than
 * this the spread is `careful`: each sum is a base plus a run, as in kernels/windows/moving-spread.ts.
 */
const WIDEST_PLAIN: usize = 128;
const RUN: usize = 64;

/** What is left of `run` once it has been added to `base`. */
function leftOver(base: v128, run: v128): v128 {
  return f64x2.sub(run, f64x2.sub(f64x2.add(base, run), base));
}

/** The whole of a sum. */
function whole(base: v128, run: v128, careful: bool): v128 {
  return STATISTIC === SPREAD && careful ? f64x2.add(base, run) : run;
}

/** Unless it is `careful`, it passes over a NaN and takes the two zeros as equal. */
function join(a: v128, b: v128, careful: bool): v128 {
  if (STATISTIC !== EXTREME) return f64x2.add(a, b);
  if (!careful) return MAX ? f64x2.pmax(a, b) : f64x2.pmin(a, b);
  // Both ways round they differ only for zeros, where the sign bits decide.
  if (MAX) return v128.and(f64x2.pmax(a, b), f64x2.pmax(b, a));
  return v128.or(f64x2.pmin(a, b), f64x2.pmin(b, a));
}

function term(values: v128, center: v128): v128 {
  return STATISTIC === SPREAD ? f64x2.sub(values, center) : values;
}

function slide(
  data: usize,
  count: usize,
  window: usize,
  out: usize,
  work: usize,
  divisor: f64,
  finishes: bool,
  careful: bool,
): bool {
  const half = (count + 1) >> 1;
  const apart = (count - half) * 8;
  const none = f64x2.splat(STATISTIC === EXTREME ? (MAX ? -Infinity : Infinity) : 0);
  const divisors = f64x2.splat(STATISTIC === SPREAD ? 1 / (divisor * <f64>window) : divisor);
  const sizes = f64x2.splat(<f64>window);
  let suffixes = work;
  let nextSuffixes = work + window * ENTRY;
  let center = none;
  let probe = zero();
  let safe = i64x2.splat(-1);
  out -= window * 8;
  for (let start: usize = 0; start < half + window; start += window) {
    const end = data + min(window, half + window - start) * 8;
    const finishing = finishes && start > 0;
    let back = data + (window - 1) * 8;
    let from = suffixes;
    let to = nextSuffixes + window * ENTRY;
    // Every window that starts in a block holds its last value, so that is the center.
    const nextCenter = halves(back, apart);
    let prefix = none;
    let prefixSquares = none;
    let suffix = none;
    let suffixSquares = none;
    let prefixBase = none;
    let prefixSquaresBase = none;
    let suffixBase = none;
    let suffixSquaresBase = none;
    // V8 moves what does not change out of a long loop only if the test is at its end.
    do {
      const earlier = term(halves(back, apart), nextCenter);
      to -= ENTRY;
      suffix = join(suffix, earlier, careful);
      v128.store(to, whole(suffixBase, suffix, careful));
      let result = join(v128.load(from), whole(prefixBase, prefix, careful), careful);
      if (STATISTIC === SPREAD) {
        suffixSquares = f64x2.add(suffixSquares, f64x2.mul(earlier, earlier));
        v128.store(to, whole(suffixSquaresBase, suffixSquares, careful), 16);
        const laterSquares = whole(prefixSquaresBase, prefixSquares, careful);
        // Both are `window` times too large, which keeps whole numbers exact.
        const squares = f64x2.mul(sizes, f64x2.add(v128.load(from, 16), laterSquares));
        const centered = f64x2.sub(squares, f64x2.mul(result, result));
        // The margin is negative where bits were lost, and NaN where the squares overflowed.
        const margin = f64x2.sub(centered, f64x2.mul(squares, f64x2.splat(0.03125)));
        safe = v128.and(safe, f64x2.le(zero(), margin));
        result = f64x2.mul(centered, divisors);
        if (finishing) result = f64x2.sqrt(result);
      } else if (STATISTIC === SUM) {
        probe = f64x2.add(probe, result);
        if (finishing) result = f64x2.div(result, divisors);
      }
      v128.store64_lane(out, result, 0);
      v128.store64_lane(out + apart, result, 1);

      const later = term(halves(data, apart), center);
      prefix = join(prefix, later, careful);
      if (STATISTIC === SPREAD) prefixSquares = f64x2.add(prefixSquares, f64x2.mul(later, later));
      if (STATISTIC === SPREAD && careful && (end - data) % (RUN * 8) === 0) {
        const prefixLeft = leftOver(prefixBase, prefix);
        prefixBase = f64x2.add(prefixBase, prefix);
        prefix = prefixLeft;
        const prefixSquaresLeft = leftOver(prefixSquaresBase, prefixSquares);
        prefixSquaresBase = f64x2.add(prefixSquaresBase, prefixSquares);
        prefixSquares = prefixSquaresLeft;
        const suffixLeft = leftOver(suffixBase, suffix);
        suffixBase = f64x2.add(suffixBase, suffix);
        suffix = suffixLeft;
        const suffixSquaresLeft = leftOver(suffixSquaresBase, suffixSquares);
        suffixSquaresBase = f64x2.add(suffixSquaresBase, suffixSquares);
        suffixSquares = suffixSquaresLeft;
      }
      from += ENTRY;
      back -= 8;
      out += 8;
      data += 8;
    } while (data < end);
    // The first block gives only suffixes.
    if (start === 0) {
      probe = zero();
      safe = i64x2.splat(-1);
    }
    center = nextCenter;
    const used = suffixes;
    suffixes = nextSuffixes;
    nextSuffixes = used;
  }
  return i64x2.all_true(safe) && isFinite(total(probe));
}

/**
 * Writes the results of `count` windows, and rubbish to the `window` places before them. Returns false
 * if the slider has to do them instead: a value or a sum was not finite, or a variance would have lost
 * more than five bits to cancellation. `finishes` asks for the mean of a sum, or the root of a variance.
 */
export function windows(
  data: usize,
  count: usize,
  window: usize,
  out: usize,
  work: usize,
  divisor: f64,
  finishes: bool,
): bool {
  const n = count + window - 1;
  if (STATISTIC === EXTREME && inline.always(findFirst(data, n, zero(), NAN_OR_MINUS_ZERO)) >= 0) {
    if (inline.always(findFirst(data, n, zero(), NAN)) >= 0) return false;
    return inline.always(slide(data, count, window, out, work, divisor, finishes, true));
  }
  if (STATISTIC === SPREAD && window > WIDEST_PLAIN)
    return inline.always(slide(data, count, window, out, work, divisor, finishes, true));
  return inline.always(slide(data, count, window, out, work, divisor, finishes, false));
}

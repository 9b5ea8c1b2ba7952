// Whole windows of finite values, by the two blocks of ../../slider.ts. The two lanes of a vector
// work through the two halves of the results. One loop extends the prefix of a block and, from its
// other end, works out its suffixes for the next, so that each hides the other's latency.
import { MAX, STATISTIC } from './variant';
import { halves } from './vector';

const SUM = 0;
const SPREAD = 1;
const EXTREME = 2;

/** The bytes of a suffix: a vector of sums, and for the spread one of squares. */
const ENTRY: usize = STATISTIC === SPREAD ? 32 : 16;

/** An element of each half. For the maximum they are negated, as in extreme.ts. */
function operands(at: usize, apart: usize): v128 {
  const values = halves(at, apart);
  return MAX ? f64x2.neg(values) : values;
}

function join(a: v128, b: v128): v128 {
  return STATISTIC === EXTREME ? v128.or(f64x2.pmin(a, b), f64x2.pmin(b, a)) : f64x2.add(a, b);
}

function term(values: v128, center: v128): v128 {
  return STATISTIC === SPREAD ? f64x2.sub(values, center) : values;
}

/**
 * Writes the results of `count` windows. Returns false if the slider has to do them instead: a value
 * or a sum was not finite, or a variance would have lost more than five bits to cancellation.
 */
export function windows(
  data: usize,
  count: usize,
  window: usize,
  out: usize,
  work: usize,
  divisor: f64,
  root: bool,
): bool {
  const half = (count + 1) >> 1;
  const apart = (count - half) * 8;
  const none = f64x2.splat(STATISTIC === EXTREME ? Infinity : 0);
  const divisors = f64x2.splat(STATISTIC === SPREAD ? 1 / (divisor * <f64>window) : divisor);
  const sizes = f64x2.splat(<f64>window);
  let suffixes = work;
  let nextSuffixes = work + window * ENTRY;
  let center = none;
  let probe = f64x2.splat(0);
  // The first block has no results: only its suffixes are wanted.
  for (let start: usize = 0; start < half + window; start += window, data += window * 8) {
    const wanted: usize = start === 0 ? 0 : min(window, half + window - start);
    // Every window that starts in a block holds its last value, so that is the center.
    const nextCenter = operands(data + (window - 1) * 8, apart);
    let prefix = none;
    let prefixSquares = none;
    let suffix = none;
    let suffixSquares = none;
    for (let i: usize = 0; i < window; i++) {
      const back = window - 1 - i;
      const earlier = term(operands(data + back * 8, apart), nextCenter);
      suffix = join(suffix, earlier);
      v128.store(nextSuffixes + back * ENTRY, suffix);
      if (STATISTIC === SPREAD) {
        suffixSquares = f64x2.add(suffixSquares, f64x2.mul(earlier, earlier));
        v128.store(nextSuffixes + back * ENTRY, suffixSquares, 16);
      }
      if (i >= wanted) continue;

      let result = join(v128.load(suffixes + i * ENTRY), prefix);
      if (STATISTIC === SPREAD) {
        // Both are `window` times too large, which keeps whole numbers exact.
        const squares = f64x2.mul(
          sizes,
          f64x2.add(v128.load(suffixes + i * ENTRY, 16), prefixSquares),
        );
        const centered = f64x2.sub(squares, f64x2.mul(result, result));
        const safe = f64x2.le(
          f64x2.sub(f64x2.mul(squares, f64x2.splat(0.03125)), centered),
          f64x2.splat(0),
        );
        probe = v128.or(probe, v128.not(safe));
        result = f64x2.mul(centered, divisors);
        if (root) result = f64x2.sqrt(result);
      } else {
        probe = f64x2.add(probe, result);
        if (STATISTIC === SUM) result = f64x2.div(result, divisors);
      }
      if (MAX) result = f64x2.neg(result);
      v128.store64_lane(out, result, 0);
      v128.store64_lane(out + apart, result, 1);
      out += 8;

      const later = term(operands(data + i * 8, apart), center);
      prefix = join(prefix, later);
      if (STATISTIC === SPREAD) prefixSquares = f64x2.add(prefixSquares, f64x2.mul(later, later));
    }
    center = nextCenter;
    const used = suffixes;
    suffixes = nextSuffixes;
    nextSuffixes = used;
  }
  return isFinite(f64x2.extract_lane(probe, 0) + f64x2.extract_lane(probe, 1));
}

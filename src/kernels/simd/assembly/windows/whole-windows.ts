// Two lanes of whole windows, in which every value is an ordinary number. One loop extends the prefix
// of a block and, from its other end, works out its suffixes for the next, so that each hides the
// other's latency.
import { MAX, STATISTIC } from '../variant';
import { halves, zero } from '../vector';
import { EXTREME, LEAST_SHARE, none, RUN, SPREAD, SUM } from './statistic';
import { carry, storeHalves, Tile } from './tile';

/** The bytes of a suffix: a vector of sums, and for the spread one of squares. */
const ENTRY: usize = STATISTIC === SPREAD ? 32 : 16;
/** The bytes at the start of `work` that hold the bases of four sums. */
const BASES: usize = 64;

/** It passes over a NaN, and takes the two zeros as equal. */
function join(a: v128, b: v128): v128 {
  if (STATISTIC !== EXTREME) return f64x2.add(a, b);
  return MAX ? f64x2.pmax(a, b) : f64x2.pmin(a, b);
}

function term(values: v128, center: v128): v128 {
  return STATISTIC === SPREAD ? f64x2.sub(values, center) : values;
}

function withBase(run: v128, base: usize, inRuns: bool): v128 {
  return inRuns ? f64x2.add(run, v128.load(base)) : run;
}

function slide(tile: Tile, finishes: bool, correction: f64, inRuns: bool): bool {
  const step = tile.step;
  const apart = tile.laneStep;
  const resultsApart = tile.resultLaneStep;
  const period = tile.window - 1;
  const size = <f64>tile.window;
  const sizes = f64x2.splat(size);
  const scales = f64x2.splat(1 / (size * (size - correction)));
  const shares = f64x2.splat(LEAST_SHARE);
  const minusZeros = f64x2.splat(-0.0);
  const bases = tile.work;
  let suffixes = bases + BASES;
  let nextSuffixes = suffixes + period * ENTRY;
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
    let to = nextSuffixes + n * ENTRY;
    // Every window that starts in a block holds its last value, so that is the center.
    const nextCenter = halves(back, apart);
    let prefix = none();
    let prefixSquares = zero();
    let suffix = none();
    let suffixSquares = zero();
    let probe = zero();
    let safe = i64x2.splat(-1);
    for (let at: usize = 0; inRuns && at < BASES; at += 16) v128.store(bases + at, zero());
    do {
      const stop = inRuns ? to - min(RUN * ENTRY, to - nextSuffixes) : nextSuffixes;
      // V8 moves what does not change out of a long loop only if the test is at its end.
      do {
        const earlier = term(halves(back, apart), nextCenter);
        const later = term(halves(data, apart), center);
        to -= ENTRY;
        suffix = join(suffix, earlier);
        prefix = join(prefix, later);
        v128.store(to, withBase(suffix, bases, inRuns));
        let result = join(v128.load(from), withBase(prefix, bases + 16, inRuns));
        if (STATISTIC === SPREAD) {
          suffixSquares = f64x2.add(suffixSquares, f64x2.mul(earlier, earlier));
          prefixSquares = f64x2.add(prefixSquares, f64x2.mul(later, later));
          v128.store(to, withBase(suffixSquares, bases + 32, inRuns), 16);
          const laterSquares = withBase(prefixSquares, bases + 48, inRuns);
          // Both are `window` times too large, which keeps whole numbers exact.
          const squares = f64x2.mul(sizes, f64x2.add(v128.load(from, 16), laterSquares));
          const centered = f64x2.sub(squares, f64x2.mul(result, result));
          // The margin is negative where bits were lost, and NaN where the squares overflowed.
          const margin = f64x2.sub(centered, f64x2.mul(squares, shares));
          safe = v128.and(safe, f64x2.le(zero(), margin));
          result = f64x2.mul(centered, scales);
          if (finishing) result = f64x2.sqrt(result);
        } else if (STATISTIC === SUM) {
          probe = f64x2.add(probe, result);
          if (finishing) result = f64x2.div(result, sizes);
        } else {
          safe = v128.and(safe, v128.andnot(f64x2.eq(later, later), i64x2.eq(later, minusZeros)));
        }
        storeHalves(out, resultsApart, result);
        from += ENTRY;
        back -= step;
        data += step;
        out += resultStep;
      } while (to > stop);
      if (inRuns) {
        suffix = carry(bases, suffix);
        prefix = carry(bases + 16, prefix);
        suffixSquares = carry(bases + 32, suffixSquares);
        prefixSquares = carry(bases + 48, prefixSquares);
      }
    } while (inRuns && to > nextSuffixes);
    if (STATISTIC === SUM) safe = f64x2.eq(f64x2.sub(probe, probe), zero());
    if (!i64x2.all_true(safe) && (STATISTIC === EXTREME || !isFirst)) return false;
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
  if (STATISTIC === SPREAD && tile.window > 2 * RUN)
    return inline.always(slide(tile, finishes, correction, true));
  return inline.always(slide(tile, finishes, correction, false));
}

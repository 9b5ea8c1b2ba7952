// Two lanes of whole windows so small that their values stay in registers, and blocks would not pay.
import { STATISTIC } from '../variant';
import { halves, zero } from '../vector';
import { EXTREME, extreme, SPREAD, SUM } from './statistic';
import { storeHalves, Tile } from './tile';

export const WIDEST_SMALL: usize = 4;

function join(a: v128, b: v128): v128 {
  return STATISTIC === EXTREME ? extreme(a, b) : f64x2.add(a, b);
}

/** Joins the first `n` of one to three values. */
function joinFirst(n: usize, a: v128, b: v128, c: v128): v128 {
  return n === 1 ? a : n === 2 ? join(a, b) : join(join(a, b), c);
}

function square(values: v128): v128 {
  return f64x2.mul(values, values);
}

/** Gives up if a value or a result is not finite. So few deviations cannot lose digits to cancellation. */
export function slideSmall(tile: Tile, finishes: bool, correction: f64): bool {
  const step = tile.step;
  const apart = tile.laneStep;
  const resultStep = tile.resultStep;
  const resultsApart = tile.resultLaneStep;
  const earlier = tile.window - 1;
  const size = <f64>tile.window;
  const sizes = f64x2.splat(size);
  const divisors = f64x2.splat(size * (size - correction));
  let data = tile.values + earlier * step;
  let out = tile.results;
  let left = tile.count;
  // The values one, two and three positions back.
  let one = halves(data - step, apart);
  let two = earlier > 1 ? halves(data - 2 * step, apart) : one;
  let three = earlier > 2 ? halves(data - 3 * step, apart) : one;
  let probe = STATISTIC === EXTREME ? f64x2.add(one, f64x2.add(two, three)) : zero();
  do {
    const latest = halves(data, apart);
    let result: v128;
    if (STATISTIC === SPREAD) {
      const a = f64x2.sub(one, latest);
      const b = f64x2.sub(two, latest);
      const c = f64x2.sub(three, latest);
      const squares = f64x2.mul(sizes, joinFirst(earlier, square(a), square(b), square(c)));
      result = f64x2.div(f64x2.sub(squares, square(joinFirst(earlier, a, b, c))), divisors);
      if (finishes) result = f64x2.sqrt(result);
    } else {
      result = join(joinFirst(earlier, one, two, three), latest);
      // Like any sum that starts from 0, that of negative zeros is 0.
      if (STATISTIC === SUM) result = f64x2.add(result, zero());
      if (STATISTIC === SUM && finishes) result = f64x2.div(result, sizes);
    }
    probe = f64x2.add(probe, STATISTIC === EXTREME ? latest : result);
    storeHalves(out, resultsApart, result);
    three = two;
    two = one;
    one = latest;
    data += step;
    out += resultStep;
  } while (--left > 0);
  return i64x2.all_true(f64x2.eq(f64x2.sub(probe, probe), zero()));
}

// @binaries narrow: float64
// Packs a column of results into another dtype, in place. Those that return false have met a value
// that the dtype does not hold as it is, and changed nothing. See ../../finish.ts.

export function float32(column: usize, lanes: usize): bool {
  for (let i: usize = 0; i < lanes; i += 2)
    v128.store64_lane(column + 4 * i, f32x4.demote_f64x2_zero(v128.load(column + 8 * i)), 0);
  return true;
}

/** Adding this to a whole float64 below 2^51 leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744;

function lowBits(at: usize): v128 {
  return f64x2.add(v128.load(at), f64x2.splat(ROUNDER));
}

/** Whether all are whole numbers from `lowest` up to `lowest + 2^32`. */
function fits(column: usize, lanes: usize, lowest: f64): bool {
  const end = column + lanes * 8;
  store<f64>(end, 0);
  let all = i32x4.splat(-1);
  for (; column < end; column += 16) {
    const values = v128.load(column);
    const within = v128.and(
      f64x2.ge(values, f64x2.splat(lowest)),
      f64x2.lt(values, f64x2.splat(lowest + 4294967296.0)),
    );
    all = v128.and(all, v128.and(within, f64x2.eq(values, f64x2.nearest(values))));
  }
  return i64x2.all_true(all);
}

export function int32(column: usize, lanes: usize): bool {
  if (!fits(column, lanes, -2147483648.0)) return false;
  for (let i: usize = 0; i < lanes; i += 2) {
    const bits = lowBits(column + 8 * i);
    v128.store64_lane(column + 4 * i, v128.shuffle<i32>(bits, bits, 0, 2, 0, 2), 0);
  }
  return true;
}

/** Carries what the low digits of a sum hold beyond a word, and leaves the rest over 2^32 in `rests`. */
export function carry(rests: usize, lows: usize, middles: usize, highs: usize, lanes: usize): bool {
  const word = f64x2.splat(4294967296.0);
  for (let at: usize = 0; at < lanes * 8; at += 16) {
    const low = v128.load(lows + at);
    const excess = f64x2.floor(f64x2.div(low, word));
    const middle = f64x2.add(v128.load(middles + at), excess);
    v128.store(lows + at, f64x2.sub(low, f64x2.mul(excess, word)));
    v128.store(middles + at, middle);
    v128.store(rests + at, f64x2.add(f64x2.mul(v128.load(highs + at), word), middle));
  }
  return true;
}

/** Joins low words with high ones, which are to be from `lowest` up. */
export function joinWords(lows: usize, highs: usize, lanes: usize, lowest: f64): bool {
  if (!fits(highs, lanes, lowest)) return false;
  for (const end = lows + lanes * 8; lows < end; lows += 16, highs += 16)
    v128.store(lows, v128.shuffle<i32>(lowBits(lows), lowBits(highs), 0, 4, 2, 6));
  return true;
}

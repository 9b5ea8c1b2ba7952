// @binaries top: floats
// Finds the few elements of a run that can be among its best. A key is an element times `sign`.
import { T } from './variant';
import { SIZE, zero } from './vector';

/** Ranking the groups takes a time that grows with the square of their number. */
const MOST_GROUPS: usize = 128;

function keys(at: usize, signs: v128): v128 {
  return v128.mul<T>(v128.load(at), signs);
}

/** Deals the elements out to `groups` groups in turn, and writes the greatest key of each. */
function findMaxima(at: usize, n: usize, groups: usize, signs: v128, maxima: usize): void {
  const step = groups * SIZE;
  const end = at + (n / groups) * step;
  for (let part: usize = 0; part < step; part += 64) {
    let a = v128.splat<T>(<T>-Infinity);
    let b = a;
    let c = a;
    let d = a;
    for (let from = at + part; from < end; from += step) {
      a = v128.pmax<T>(a, keys(from, signs));
      b = v128.pmax<T>(b, keys(from + 16, signs));
      c = v128.pmax<T>(c, keys(from + 32, signs));
      d = v128.pmax<T>(d, keys(from + 48, signs));
    }
    v128.store(maxima + part, a);
    v128.store(maxima + part, b, 16);
    v128.store(maxima + part, c, 32);
    v128.store(maxima + part, d, 48);
  }
}

/** Raises `best` to those `values` that more than `fewer` others reach. */
function raised(best: v128, values: v128, reaching: v128, fewer: v128): v128 {
  return v128.pmax<T>(best, v128.bitselect(values, best, i32x4.gt_s(reaching, fewer)));
}

/** The `k`th greatest of the maxima, or `floor` if that is more. At least `k` keys reach it. */
function thresholdOf(maxima: usize, groups: usize, k: i32, floor: T): T {
  const end = maxima + groups * SIZE;
  const fewer = i32x4.splat(k - 1);
  let best = v128.splat<T>(floor);
  for (let at = maxima; at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    let reachFirst = zero();
    let reachSecond = zero();
    for (let other = maxima; other < end; other += SIZE) {
      const value = v128.load_splat<T>(other);
      reachFirst = i32x4.sub(reachFirst, v128.le<T>(first, value));
      reachSecond = i32x4.sub(reachSecond, v128.le<T>(second, value));
    }
    best = raised(raised(best, first, reachFirst, fewer), second, reachSecond, fewer);
  }
  best = v128.pmax<T>(best, v128.shuffle<f64>(best, best, 1, 0));
  if (SIZE === 4) best = v128.pmax<T>(best, v128.shuffle<f32>(best, best, 1, 0, 3, 2));
  return v128.extract_lane<T>(best, 0);
}

function reaches(at: usize, signs: v128, threshold: v128): v128 {
  const first = v128.le<T>(threshold, keys(at, signs));
  if (SIZE === 4) return first;
  return i16x8.narrow_i32x4_s(first, v128.le<T>(threshold, keys(at + 16, signs)));
}

/** A bit for each of 16 keys that reaches the threshold. */
function bitsReaching(at: usize, signs: v128, threshold: v128): u64 {
  const four = SIZE * 4;
  const low = i16x8.narrow_i32x4_s(
    reaches(at, signs, threshold),
    reaches(at + four, signs, threshold),
  );
  const high = i16x8.narrow_i32x4_s(
    reaches(at + 2 * four, signs, threshold),
    reaches(at + 3 * four, signs, threshold),
  );
  return <u64>i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/**
 * Writes to `out` the ascending positions of the keys that reach `floor` and may be among the `k` greatest
 * of `n`, and returns how many. -1 where it can rule none out.
 */
export function sift(at: usize, n: usize, k: usize, floor: T, sign: T, out: usize): isize {
  const signs = v128.splat<T>(sign);
  const groups: usize = (k * 2 + 15) & ~15;
  if (groups <= MOST_GROUPS && groups <= n) {
    findMaxima(at, n, groups, signs, out);
    floor = thresholdOf(out, groups, <i32>k, floor);
  }
  if (floor === <T>-Infinity) return -1;
  const threshold = v128.splat<T>(floor);
  let to = out;
  for (let done: usize = 0; done < n; done += 64) {
    let bits: u64 = 0;
    for (let part: usize = 0; part < 64; part += 16)
      bits |= inline.always(bitsReaching(at + (done + part) * SIZE, signs, threshold)) << part;
    bits &= <u64>-1 >> (64 - min<usize>(n - done, 64));
    // Two are written, needed or not, so that the processor mostly guesses the loop right.
    const end = to + <usize>popcnt(bits) * 4;
    do {
      store<usize>(to, done + <usize>ctz(bits));
      bits &= bits - 1;
      store<usize>(to, done + <usize>ctz(bits), 4);
      bits &= bits - 1;
      to += 8;
    } while (to < end);
    to = end;
  }
  return (to - out) >> 2;
}

/** Ranking by counting takes a time that grows with the square of the candidates. */
const MOST_RANKED: usize = 48;

/**
 * Writes to `out` the positions of the `k` greatest of `n` keys, best first and the earlier of a tie
 * first, and some more after them, with no branch on their order. False where that is left to a heap.
 */
function rankRun(at: usize, n: usize, k: usize, sign: T, found: usize, out: usize): bool {
  let count = n < 16 ? <usize>-1 : <usize>sift(at, n, k, <T>-Infinity, sign, found);
  if (count > n) {
    count = n;
    for (let i: usize = 0; i < min(n, MOST_RANKED); i++) store<usize>(found + i * 4, i);
  }
  if (count > MOST_RANKED) return false;
  const first = found + MOST_RANKED * 4;
  const end = first + count * SIZE;
  for (let i: usize = 0; i < count; i++) {
    const key = load<T>(at + load<usize>(found + i * 4) * SIZE) * sign;
    if (isNaN<T>(key)) return false;
    store<T>(first + i * SIZE, key);
  }
  for (let i: usize = 0; i < count; i++) {
    const own = first + i * SIZE;
    const key = load<T>(own);
    let better: usize = 0;
    for (let other = first; other < own; other += SIZE) better += <usize>(load<T>(other) >= key);
    for (let other = own + SIZE; other < end; other += SIZE)
      better += <usize>(load<T>(other) > key);
    store<usize>(out + better * 4, load<usize>(found + i * 4));
  }
  return true;
}

/** Writes `k` positions and values for each of `rows` runs, or for one that is left to a heap, -1 first. */
export function rank(
  at: usize,
  rowStep: usize,
  rows: usize,
  n: usize,
  k: usize,
  sign: T,
  work: usize,
  positions: usize,
  values: usize,
): void {
  for (; rows > 0; rows--, at += rowStep, positions += k * 4, values += k * 8) {
    if (!inline.always(rankRun(at, n, k, sign, work, positions))) {
      store<i32>(positions, -1);
      continue;
    }
    for (let i: usize = 0; i < k; i++)
      store<f64>(values + i * 8, <f64>load<T>(at + load<usize>(positions + i * 4) * SIZE));
  }
}

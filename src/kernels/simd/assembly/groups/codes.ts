// @binaries codes: int32
// Twins of the loops in kernels/groups/codes.ts, which says what each does. Buffers have room for the
// vector that overhangs their end.

/** Whether four codes are the same, as they mostly are where labels come in runs. */
function isRun(at: usize): bool {
  return i32x4.all_true(i32x4.eq(v128.load(at), v128.load32_splat(at)));
}

/** Adds to the counter of the code at `at`, and returns what it was. */
function advance(ends: usize, at: usize, by: u32): u32 {
  const counter = ends + 4 * (load<i32>(at) + 1);
  const before = load<u32>(counter);
  store<u32>(counter, before + by);
  return before;
}

function countFour(ends: usize, at: usize): void {
  advance(ends, at, 1);
  advance(ends, at + 4, 1);
  advance(ends, at + 8, 1);
  advance(ends, at + 12, 1);
}

function place(ends: usize, at: usize, from: usize, sorted: usize): void {
  store<u64>(sorted + 8 * advance(ends, at, 1), load<u64>(from));
}

export function countCodes(n: usize, codes: usize, sizes: usize): void {
  const end = codes + 4 * n;
  for (; codes + 16 <= end; codes += 16) {
    if (isRun(codes)) advance(sizes, codes, 4);
    else countFour(sizes, codes);
  }
  for (; codes < end; codes += 4) advance(sizes, codes, 1);
}

export function sortBlock(
  n: usize,
  codes: usize,
  values: usize,
  sorted: usize,
  ends: usize,
  slots: usize,
): void {
  const fours = codes + 4 * (n & ~3);
  const end = codes + 4 * n;
  memory.fill(ends, 0, 4 * slots);
  countCodes(n, codes, ends);
  for (let counter = ends, total: u32 = 0; counter < ends + 4 * slots; counter += 4) {
    const size = load<u32>(counter);
    store<u32>(counter, total);
    total += size;
  }
  for (let at = codes; at < fours; at += 16, values += 32) {
    if (isRun(at)) {
      const to = sorted + 8 * advance(ends, at, 4);
      v128.store(to, v128.load(values));
      v128.store(to, v128.load(values, 16), 16);
    } else {
      place(ends, at, values, sorted);
      place(ends, at + 4, values + 8, sorted);
      place(ends, at + 8, values + 16, sorted);
      place(ends, at + 12, values + 24, sorted);
    }
  }
  for (let at = fours; at < end; at += 4, values += 8) place(ends, at, values, sorted);
}

/** Gives the code -1 to four elements, where two pairs of masks are not set. */
function keep(codes: usize, low: v128, high: v128): void {
  const kept = v128.shuffle<i32>(low, high, 0, 2, 4, 6);
  v128.store(codes, v128.or(v128.load(codes), v128.not(kept)));
}

function isNumber(at: usize): v128 {
  return f64x2.eq(v128.load(at), v128.load(at));
}

function isTruthy(at: usize): v128 {
  return f64x2.gt(f64x2.abs(v128.load(at)), f64x2.splat(0));
}

export function dropNaN(n: usize, codes: usize, values: usize): void {
  for (const end = codes + 4 * n; codes < end; codes += 16, values += 32)
    keep(codes, isNumber(values), isNumber(values + 16));
}

export function dropMasked(n: usize, codes: usize, truths: usize): void {
  for (const end = codes + 4 * n; codes < end; codes += 16, truths += 32)
    keep(codes, isTruthy(truths), isTruthy(truths + 16));
}

export function packPairs(n: usize, codes: usize, more: usize, width: i32): void {
  for (const end = codes + 4 * n; codes < end; codes += 16, more += 16)
    v128.store(codes, i32x4.add(i32x4.mul(v128.load(codes), i32x4.splat(width)), v128.load(more)));
}

// The twin of kernels/order/select.ts.

let seed: u32 = 1;

/** The values of a pair that `mask` picks, moved to the front. */
function compress(values: v128, mask: v128): v128 {
  return v128.bitselect(values, v128.shuffle<f64>(values, values, 1, 0), mask);
}

function bytesOf(mask: v128): usize {
  return (<usize>popcnt(i64x2.bitmask(mask))) << 3;
}

/**
 * Moves the values below `pivot`, or with `inclusive` up to it, to the front, and returns where they
 * end. The others wait in `spare`, so that both sides can be written with no branch.
 */
function partition(start: usize, end: usize, pivot: f64, spare: usize, inclusive: bool): usize {
  const pivots = f64x2.splat(pivot);
  let left = start;
  let right = spare;
  let at = start;
  for (; at + 16 <= end; at += 16) {
    const values = v128.load(at);
    const mask = inclusive ? f64x2.le(values, pivots) : f64x2.lt(values, pivots);
    const front = compress(values, mask);
    v128.store(left, front);
    v128.store(right, v128.xor(front, v128.xor(values, v128.shuffle<f64>(values, values, 1, 0))));
    left += bytesOf(mask);
    right += 16 - bytesOf(mask);
  }
  if (at < end) {
    const value = load<f64>(at);
    store<f64>(left, value);
    store<f64>(right, value);
    left += (<usize>(inclusive ? value <= pivot : value < pivot)) << 3;
  }
  // The value after the range belongs to another, and the last pair may overhang onto it.
  const next = load<f64>(end);
  for (at = left; at < end; at += 16, spare += 16) v128.store(at, v128.load(spare));
  store<f64>(end, next);
  return left;
}

function anyOf(start: usize, end: usize): v128 {
  seed = seed * 1664525 + 1013904223;
  return v128.load64_splat(start + (<usize>((<u64>seed * <u64>(end - start)) >> 32) & ~7));
}

function middleOf(a: v128, b: v128, c: v128): v128 {
  return f64x2.pmax(f64x2.pmin(a, b), f64x2.pmin(f64x2.pmax(a, b), c));
}

function middleOfThree(start: usize, end: usize): v128 {
  return middleOf(anyOf(start, end), anyOf(start, end), anyOf(start, end));
}

function pivotOf(start: usize, end: usize): f64 {
  let pivot = middleOfThree(start, end);
  if (end - start > 8 * 48)
    pivot = middleOf(pivot, middleOfThree(start, end), middleOfThree(start, end));
  return f64x2.extract_lane(pivot, 0);
}

function insertionSort(start: usize, end: usize): void {
  for (let next = start + 8; next < end; next += 8) {
    const value = load<f64>(next);
    let at = next;
    for (; at > start && load<f64>(at - 8) > value; at -= 8) store<f64>(at, load<f64>(at - 8));
    store<f64>(at, value);
  }
}

/** The ranks, from `first` to `last`, are the addresses of the places to fill. False if it gave up. */
function narrow(
  start: usize,
  end: usize,
  first: usize,
  last: usize,
  spare: usize,
  rounds: i32,
): bool {
  while (first < last) {
    if (end - start <= 8 * 4) {
      insertionSort(start, end);
      return true;
    }
    if (--rounds === 0) return false;
    const pivot = pivotOf(start, end);
    const low = inline.always(partition(start, end, pivot, spare, false));
    const high = low === start ? partition(start, end, pivot, spare, true) : low;
    let split = first;
    while (split < last && load<usize>(split) < low) split += 4;
    if (split > first && !narrow(start, low, first, split, spare, rounds)) return false;
    while (split < last && load<usize>(split) < high) split += 4;
    start = high;
    first = split;
  }
  return true;
}

/** Selects among `n` values. It recurses no deeper than the 200 rounds that it is allowed. */
export function selectRanks(
  values: usize,
  n: usize,
  ranks: usize,
  count: usize,
  spare: usize,
): bool {
  seed = 1;
  return narrow(values, values + n * 8, ranks, ranks + count * 4, spare, 200);
}

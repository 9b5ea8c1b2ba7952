// @binaries lookUp: int32
// Finds the codes of labels that have been seen. kernels/groups/numbering.ts keeps the table and the
// slots, and adds each label at which `settle` stops. A label is `size` bytes: one word, or two.

const NO_FLOAT: u64 = 0x7ff4000000000000;
const QUIET_NAN: u64 = 0x7ff8000000000000;

let table: usize = 0;
let tableLength: u32 = 0;
let slots: usize = 0;
let shift: u32 = 0;

export function use(newTable: usize, length: u32, newSlots: usize, newShift: u32): void {
  table = newTable;
  tableLength = length;
  slots = newSlots;
  shift = newShift;
}

export function floatsToWords(n: usize, labels: usize): void {
  for (const end = labels + 8 * n; labels < end; labels += 8) {
    const label = load<f64>(labels);
    const whole = i32x4.extract_lane(i32x4.trunc_sat_f64x2_s_zero(f64x2.splat(label)), 0);
    const bits = isNaN(label) ? QUIET_NAN : reinterpret<u64>(label);
    store<u64>(labels, <f64>whole === label ? <u64>(<u32>whole) : bits ^ NO_FLOAT);
  }
}

function labelAt(at: usize, size: usize): u64 {
  return size === 8 ? load<u64>(at) : <u64>load<u32>(at);
}

function homeOf(label: u64): u32 {
  const high = <u32>(label >> 32);
  const mixed = <u32>label ^ ((high ^ (high >> 16)) * 0x85ebca6b);
  const spread = (mixed ^ (mixed >> 16)) * 0xc2b2ae35;
  return ((spread ^ (spread >> 15)) * 0x9e3779b1) >> shift;
}

/** The entries of four one-word labels, which are all in the table's range. */
function entriesOfFour(at: usize, entries: usize): v128 {
  let found = v128.load32_zero(entries + 4 * load<u32>(at));
  found = v128.load32_lane(entries + 4 * load<u32>(at, 4), found, 1);
  found = v128.load32_lane(entries + 4 * load<u32>(at, 8), found, 2);
  return v128.load32_lane(entries + 4 * load<u32>(at, 12), found, 3);
}

function guessEach(labels: usize, size: usize, codes: usize, end: usize): void {
  for (; codes < end; codes += 4, labels += size) {
    const label = labelAt(labels, size);
    if (label < <u64>tableLength) {
      store<i32>(codes, load<i32>(table + 4 * <u32>label) - 1);
    } else {
      const slot = slots + 12 * homeOf(label);
      store<i32>(codes, (load<i32>(slot, 8) & -(<i32>(load<u64>(slot) === label))) - 1);
    }
  }
}

/**
 * Writes the code of each label that is in the table or in the first slot tried, and -1 for the others.
 * No branch waits for a slot, so the cache misses of many labels overlap. Returns a number of labels
 * at the start that all have their codes.
 */
export function guess(n: usize, labels: usize, size: usize, codes: usize): usize {
  const end = codes + 4 * n;
  const entries = table;
  const limit = i32x4.splat(size === 4 ? tableLength : 0);
  for (; codes + 16 <= end; codes += 16, labels += 16) {
    if (!i32x4.all_true(i32x4.lt_u(v128.load(labels), limit))) break;
    const found = entriesOfFour(labels, entries);
    if (!i32x4.all_true(found)) break;
    v128.store(codes, i32x4.add(found, i32x4.splat(-1)));
  }
  const known = n - ((end - codes) >> 2);
  // With the size as a constant, the high word of a one-word label costs nothing.
  if (size === 4) inline.always(guessEach(labels, 4, codes, end));
  else inline.always(guessEach(labels, 8, codes, end));
  return known;
}

function entryOf(label: u64): i32 {
  if (label < <u64>tableLength) return load<i32>(table + 4 * <u32>label);
  let slot = homeOf(label);
  while (load<u64>(slots + 12 * slot) !== label && load<i32>(slots + 12 * slot, 8) !== 0)
    slot = (slot + 1) & (u32.MAX_VALUE >> shift);
  return load<i32>(slots + 12 * slot, 8);
}

/** Looks further for the labels from number `i` on that have the code -1. Returns the number of the first new one, or `n`. */
export function settle(i: usize, n: usize, labels: usize, size: usize, codes: usize): usize {
  while (i < n) {
    const unknown = i32x4.bitmask(v128.load(codes + 4 * i));
    if (unknown === 0) {
      i += 4;
      continue;
    }
    i += ctz(unknown);
    if (i >= n) break;
    const entry = inline.always(entryOf(labelAt(labels + size * i, size)));
    if (entry === 0) return i;
    store<i32>(codes + 4 * i++, entry - 1);
  }
  return n;
}

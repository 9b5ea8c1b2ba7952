// @binaries lookUp: int32
// Finds the codes of labels that have been seen. kernels/groups/numbering.ts keeps the table and the
// slots, and adds each label at which a kernel stops.

const NO_FLOAT: i32 = 0x7ff40000;
const QUIET_NAN: i64 = 0x7ff8000000000000;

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

function hashOf(low: u32, high: u32): u32 {
  const mixed = low ^ ((high ^ (high >> 16)) * 0x85ebca6b);
  const spread = (mixed ^ (mixed >> 16)) * 0xc2b2ae35;
  return (spread ^ (spread >> 15)) * 0x9e3779b1;
}

function hashed(low: u32, high: u32): i32 {
  const label = ((<u64>high) << 32) | <u64>low;
  let slot = hashOf(low, high) >> shift;
  let entry = load<i32>(slots + 12 * slot, 8);
  while (load<u64>(slots + 12 * slot) !== label && entry !== 0) {
    slot = (slot + 1) & (u32.MAX_VALUE >> shift);
    entry = load<i32>(slots + 12 * slot, 8);
  }
  return entry;
}

/** The label's code, or -1. */
function codeOf(low: u32, high: u32): i32 {
  if (high === 0 && low < tableLength) return load<i32>(table + 4 * low) - 1;
  return inline.always(hashed(low, high)) - 1;
}

/** The same for four labels, which are all in the table's range. */
function codesOfFour(at: usize, entries: usize): v128 {
  let found = v128.load32_zero(entries + 4 * load<u32>(at));
  found = v128.load32_lane(entries + 4 * load<u32>(at, 4), found, 1);
  found = v128.load32_lane(entries + 4 * load<u32>(at, 8), found, 2);
  found = v128.load32_lane(entries + 4 * load<u32>(at, 12), found, 3);
  return i32x4.add(found, i32x4.splat(-1));
}

// Each writes the codes of the labels from number `i` up to `n`, and returns the number of the first that is new.

export function integers(labels: usize, codes: usize, i: usize, n: usize): usize {
  const entries = table;
  const limit = i32x4.splat(tableLength);
  for (; i + 4 <= n && i32x4.all_true(i32x4.lt_u(v128.load(labels + 4 * i), limit)); i += 4) {
    const found = codesOfFour(labels + 4 * i, entries);
    if (i32x4.bitmask(found) !== 0) break;
    v128.store(codes + 4 * i, found);
  }
  for (; i < n; i++) {
    const code = inline.always(codeOf(load<u32>(labels + 4 * i), 0));
    if (code < 0) break;
    store<i32>(codes + 4 * i, code);
  }
  return i;
}

export function floats(labels: usize, codes: usize, i: usize, n: usize): usize {
  for (; i < n; i++) {
    const label = load<f64>(labels + 8 * i);
    const whole = <i32>label;
    const bits = isNaN(label) ? QUIET_NAN : reinterpret<i64>(label);
    const isWhole = <f64>whole === label;
    const high = isWhole ? 0 : <i32>(bits >> 32) ^ NO_FLOAT;
    const code = inline.always(codeOf(isWhole ? whole : <i32>bits, high));
    if (code < 0) break;
    store<i32>(codes + 4 * i, code);
  }
  return i;
}

export function pairs(labels: usize, codes: usize, i: usize, n: usize): usize {
  for (; i < n; i++) {
    const code = inline.always(codeOf(load<u32>(labels + 8 * i), load<u32>(labels + 8 * i, 4)));
    if (code < 0) break;
    store<i32>(codes + 4 * i, code);
  }
  return i;
}

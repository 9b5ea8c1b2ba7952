// @binaries sumScatter: float64
// A row is the count and the sum, so that one vector addition serves both.

/** 2^-64, the scale of a sum's `scaled` field. */
const SHRINK: f64 = 1.0 / 4294967296.0 / 4294967296.0;

import { MOST_IN_A_ROW, rowOf, transpose } from './rows';

/** A row of values below this cannot overflow, so it needs no `scaled` field of its own. */
const LARGEST: f64 = 1e300;

/** Adds a value to its row, and returns the row. */
function addOne(code: usize, value: usize, rows: usize): v128 {
  const row = rowOf(rows, load<i32>(code), 16);
  const totals = f64x2.add(v128.load(row), v128.load64_lane(value, f64x2.splat(1), 1));
  v128.store(row, totals);
  return totals;
}

function isLarge(pair: usize): v128 {
  return f64x2.gt(f64x2.abs(v128.load(pair)), f64x2.splat(LARGEST));
}

/** Whether the row of a code could not take another four values after this one. */
function isNearlyFull(code: usize, rows: usize): bool {
  return load<f64>(rowOf(rows, load<i32>(code), 16)) >= MOST_IN_A_ROW - 4;
}

export function add(n: usize, codes: usize, values: usize, rows: usize): usize {
  // The row for no group never fills up.
  store<f64>(rows, -Infinity);
  let i: usize = 0;
  // At least one value is left for the second loop, so that a full row always shows as a stop.
  for (; i + 4 < n; i += 4, codes += 16, values += 32) {
    if (v128.any_true(v128.or(isLarge(values), isLarge(values + 16)))) return i;
    const a = addOne(codes, values, rows);
    const b = addOne(codes + 4, values + 8, rows);
    const c = addOne(codes + 8, values + 16, rows);
    const d = addOne(codes + 12, values + 24, rows);
    const most = f64x2.pmax(f64x2.pmax(a, b), f64x2.pmax(c, d));
    if (f64x2.extract_lane(most, 0) > MOST_IN_A_ROW - 4) return i + 4;
  }
  for (; i < n && !isNearlyFull(codes, rows); i++, codes += 4, values += 8) {
    if (abs(load<f64>(values)) > LARGEST) break;
    addOne(codes, values, rows);
  }
  return i;
}

export function flush(rows: usize, groups: usize, columns: usize): void {
  transpose(rows, groups, columns, 2);
  for (let at = columns + 8 * groups; at < columns + 16 * groups; at += 8)
    store<f64>(at + 8 * groups, load<f64>(at) * SHRINK);
}

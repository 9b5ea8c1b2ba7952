// @binaries sumScatter: float64
// A row is the count and the sum, so that one vector addition serves both.

import { SHRINK } from '../state';
import { MOST_IN_A_ROW, rowOf, transpose } from './rows';

/** A sum that passes this needs the `scaled` field, which only the plain kernels keep. */
const LARGEST: f64 = f64.MAX_VALUE;

export function add(n: usize, codes: usize, values: usize, rows: usize): usize {
  const ones = f64x2.splat(1);
  const limits = f64x2(MOST_IN_A_ROW, LARGEST);
  let i: usize = 0;
  for (; i < n; i++) {
    const row = rowOf(rows, load<i32>(codes + 4 * i), 16);
    const totals = f64x2.add(v128.load(row), v128.load64_lane(values + 8 * i, ones, 1));
    // The row for no group is of no account, and is emptied where another would be full.
    if (v128.any_true(f64x2.gt(f64x2.abs(totals), limits))) {
      if (row !== rows) break;
      v128.store(row, f64x2.splat(0));
    } else v128.store(row, totals);
  }
  return i;
}

export function flush(rows: usize, groups: usize, columns: usize): void {
  transpose(rows, groups, columns, 2);
  for (let at = columns + 8 * groups; at < columns + 16 * groups; at += 8)
    store<f64>(at + 8 * groups, load<f64>(at) * SHRINK);
}

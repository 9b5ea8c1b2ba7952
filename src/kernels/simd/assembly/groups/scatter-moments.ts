// @binaries momentsScatter: float64
// A row is the fields of kernels/folds/moments.ts. This is Welford's update, on deviations from the row's first value.

import { MOST_IN_A_ROW, rowOf, transpose } from './rows';

/** The squares of a row of values below this cannot overflow. */
const LARGEST: f64 = 1e150;

export function add(n: usize, codes: usize, values: usize, rows: usize): usize {
  let i: usize = 0;
  for (; i < n; i++) {
    const code = load<i32>(codes + 4 * i);
    if (code < 0) continue;
    const row = rowOf(rows, code, 32);
    const value = load<f64>(values + 8 * i);
    const count = load<f64>(row) + 1;
    if (count > MOST_IN_A_ROW || abs(value) > LARGEST) break;
    const center = select<u64>(reinterpret<u64>(value), load<u64>(row, 8), load<u64>(row) === 0);
    const deviation = value - reinterpret<f64>(center);
    const gap = deviation - load<f64>(row, 16);
    const shift = load<f64>(row, 16) + gap / count;
    store<f64>(row, count);
    store<u64>(row, center, 8);
    store<f64>(row, shift, 16);
    store<f64>(row, load<f64>(row, 24) + gap * (deviation - shift), 24);
  }
  return i;
}

export function flush(rows: usize, groups: usize, columns: usize): void {
  transpose(rows, groups, columns, 4);
}

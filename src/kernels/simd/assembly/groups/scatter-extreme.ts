// @binaries minScatter: float64
// @binaries maxScatter: float64 MAX=true
// A row is the fields of kernels/folds/extreme.ts.

import { MAX } from '../variant';
import { rowOf, transpose } from './rows';

export function add(n: usize, codes: usize, values: usize, rows: usize): usize {
  for (let i: usize = 0; i < n; i++) {
    const row = rowOf(rows, load<i32>(codes + 4 * i), 16);
    const value = load<f64>(values + 8 * i);
    const best = load<f64>(row, 8);
    if (load<u64>(row) === 0) {
      store<f64>(row, 1);
      store<f64>(row, value, 8);
    } else if (!(MAX ? value < best : value > best)) {
      store<f64>(row, MAX ? max(best, value) : min(best, value), 8);
    }
  }
  return n;
}

export function flush(rows: usize, groups: usize, columns: usize): void {
  transpose(rows, groups, columns, 2);
}

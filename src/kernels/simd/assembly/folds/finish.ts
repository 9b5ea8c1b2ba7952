// @binaries finish: float64
// Turns columns of states into results, in place, for tiles of many short lanes. Those that return
// false have met something out of the ordinary, and changed nothing. See ../../finish.ts.

import { zero } from '../vector';

/** Gives the lane after the last its values, since the last vector may take it in. */
function endOf(column: usize, lanes: usize): usize {
  const end = column + lanes * 8;
  store<f64>(end, load<f64>(end - 8));
  return end;
}

export function divide(sums: usize, counts: usize, lanes: usize): bool {
  const end = endOf(sums, lanes);
  let probe = zero();
  for (let at = sums; at < end; at += 16)
    probe = v128.or(probe, f64x2.sub(v128.load(at), v128.load(at)));
  if (v128.any_true(probe)) return false;
  for (; sums < end; sums += 16, counts += 16)
    v128.store(sums, f64x2.div(v128.load(sums), v128.load(counts)));
  return true;
}

export function spread(
  squares: usize,
  counts: usize,
  lanes: usize,
  correction: f64,
  root: bool,
): bool {
  for (const end = squares + lanes * 8; squares < end; squares += 16, counts += 16) {
    const freedom = f64x2.sub(v128.load(counts), f64x2.splat(correction));
    const variance = f64x2.div(v128.load(squares), freedom);
    const result = root ? f64x2.sqrt(variance) : variance;
    v128.store(squares, v128.bitselect(result, f64x2.splat(NaN), f64x2.gt(freedom, zero())));
  }
  return true;
}

export function fillEmpty(values: usize, found: usize, lanes: usize, empty: f64): bool {
  for (const end = values + lanes * 8; values < end; values += 16, found += 16) {
    const isEmpty = f64x2.eq(v128.load(found), zero());
    v128.store(values, v128.bitselect(f64x2.splat(empty), v128.load(values), isEmpty));
  }
  return true;
}

// @binaries min: floats integers skips
// @binaries max: floats integers skips MAX=true
// Fields: found, value. See kernels/folds/extreme.ts.

import { findFirst, IDENTICAL } from '../find';
import { COLUMN, put } from '../state';
import { MAX, SKIP, T } from '../variant';
import { SIZE, vector } from '../vector';
import { bestOf, better, fillWorst, firstNaN, firstRow, worst } from './best';

/** A lane of this many bytes is read in four places at once. Main memory serves several streams faster than one. */
const LONG: usize = 16384;

function report(at: usize, n: usize, step: usize, best: T, state: usize, lane: usize): void {
  const empty = SKIP && best === worst() && firstRow(at, n, step, false) < 0;
  put(state, 0, lane, empty ? 0 : 1);
  put(state, 1, lane, <f64>best);
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    let best = bestOf(data, n, n * SIZE >= LONG);
    if (isFloat<T>()) {
      const winner = <T>(MAX ? 0.0 : -0.0);
      if (firstNaN(data, n) >= 0) best = <T>NaN;
      else if (best === 0) {
        best =
          inline.always(findFirst(data, n, v128.splat<T>(winner), IDENTICAL)) < 0
            ? -winner
            : winner;
      }
    }
    report(data, n, SIZE, best, state, lane);
  }
}

/** Floats are negated for the maximum, since only the minimum has an exact form this cheap. */
function operand(at: usize): v128 {
  if (!isFloat<T>()) return vector(at);
  const values = SKIP ? better(v128.splat<T>(worst()), vector(at)) : vector(at);
  return MAX ? v128.neg<T>(values) : values;
}

/** `pmin` both ways round differs only for NaN and zeros, where the union of the bits is right. */
function join(a: v128, b: v128): v128 {
  if (isFloat<T>()) return v128.or(v128.pmin<T>(a, b), v128.pmin<T>(b, a));
  return better(a, b);
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const negated = isFloat<T>() && MAX;
  const bests = state + 2 * COLUMN;
  const end = bests + lanes * SIZE;
  if (negated) for (let to = bests; to < end; to += 16) v128.store(to, v128.splat<T>(-worst()));
  else fillWorst(bests, end);
  for (let row: usize = 0; row < n; row += 4) {
    // Past the end, the last row is read again, which changes nothing.
    const b = min<usize>(1, n - 1 - row) * step;
    const c = min<usize>(2, n - 1 - row) * step;
    const d = min<usize>(3, n - 1 - row) * step;
    for (let to = bests, at = data + row * step; to < end; to += 16, at += 16) {
      const rows = join(join(operand(at), operand(at + b)), join(operand(at + c), operand(at + d)));
      v128.store(to, join(v128.load(to), rows));
    }
  }
  for (let lane: usize = 0; lane < lanes; lane++) {
    const best = load<T>(bests + lane * SIZE);
    report(data + lane * SIZE, n, step, negated ? -best : best, state, lane);
  }
}

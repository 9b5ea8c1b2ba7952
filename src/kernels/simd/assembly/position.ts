// Fields: position, value. See ../../position.ts.
import { bestOf, better, fillWorst, firstNaN, firstRow, PROBES, probeOf, worst } from './best';
import { EQUAL, findFirst } from './find';
import { COLUMN, put } from './state';
import { MAX, SKIP, T } from './variant';
import { SIZE, vector } from './vector';

/** The loop tracks only which stretch of this many elements holds the best; that one is read twice. */
const STRETCH: usize = 1024 / sizeof<T>();

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    let best = worst();
    let from: usize = 0;
    for (let start: usize = 0; start < n; start += STRETCH) {
      const value = inline.always(bestOf(data + start * SIZE, min(STRETCH, n - start)));
      from = select(start, from, MAX ? value > best : value < best);
      best = v128.extract_lane<T>(better(v128.splat<T>(best), v128.splat<T>(value)), 0);
    }
    const nan = firstNaN(data, n);
    // Where every element is skipped, `from` is 0 and nothing is found.
    const index = inline.always(
      findFirst(data + from * SIZE, n - from, v128.splat<T>(best), EQUAL),
    );
    put(state, 0, lane, <f64>(nan >= 0 ? nan : <i32>from + index));
    put(state, 1, lane, nan >= 0 ? NaN : <f64>best);
  }
}

/** `row` in the bytes of each element that beats the best, and else 0. */
function improved(best: v128, values: v128, row: v128): v128 {
  return v128.and(MAX ? v128.gt<T>(values, best) : v128.lt<T>(values, best), row);
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  // Three working columns: the best value, its row in each of its bytes, and the probe for NaN.
  const bests = state + 2 * COLUMN;
  const end = bests + lanes * SIZE;
  fillWorst(bests, end);
  memory.fill(bests + COLUMN, 0, lanes * SIZE);
  memory.fill(bests + 2 * COLUMN, 0, lanes * SIZE + 16);
  for (let row: usize = 0; row < n; row += 4) {
    // Past the end, the last row is read again, which changes nothing.
    const stepB = min<usize>(1, n - 1 - row) * step;
    const stepC = min<usize>(2, n - 1 - row) * step;
    const stepD = min<usize>(3, n - 1 - row) * step;
    const rowA = i8x16.splat(<i8>row);
    const rowB = i8x16.splat(<i8>(row + 1));
    const rowC = i8x16.splat(<i8>(row + 2));
    const rowD = i8x16.splat(<i8>(row + 3));
    for (let to = bests, at = data + row * step; to < end; to += 16, at += 16) {
      const a = vector(at);
      const b = vector(at + stepB);
      const c = vector(at + stepC);
      const d = vector(at + stepD);
      const before = v128.load(to);
      const afterA = better(before, a);
      const afterB = better(afterA, b);
      const afterC = better(afterB, c);
      // Rows only rise, so the latest improvement is the largest number.
      const latest = i8x16.max_u(
        i8x16.max_u(improved(before, a, rowA), improved(afterA, b, rowB)),
        i8x16.max_u(improved(afterB, c, rowC), improved(afterC, d, rowD)),
      );
      v128.store(to, better(afterC, d));
      v128.store(to, i8x16.max_u(v128.load(to, COLUMN), latest), COLUMN);
      if (PROBES)
        v128.store(to, v128.or(v128.load(to, 2 * COLUMN), probeOf(a, b, c, d)), 2 * COLUMN);
    }
  }
  for (let lane: usize = 0; lane < lanes; lane++, data += SIZE) {
    const at = bests + lane * SIZE;
    const best = load<T>(at);
    const nan =
      PROBES && isNaN<f64>(<f64>load<T>(at, 2 * COLUMN)) ? firstRow(data, n, step, true) : -1;
    const row =
      SKIP && best === worst() ? firstRow(data, n, step, false) : <i32>load<u8>(at, COLUMN);
    put(state, 0, lane, <f64>(nan >= 0 ? nan : row));
    put(state, 1, lane, nan >= 0 ? NaN : <f64>best);
  }
}

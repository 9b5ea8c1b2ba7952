// @binaries argmin: floats integers skips
// @binaries argmax: floats integers skips MAX=true
// Fields: position, value. See kernels/folds/position.ts.

import { EQUAL, findFirst } from '../find';
import { COLUMN, put } from '../state';
import { MAX, SKIP, T } from '../variant';
import { element, SIZE, vector } from '../vector';
import { bestOf, better, fillWorst, firstNaN, firstRow, PROBES, probeOf, worst } from './best';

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

/** The loop of `across` tracks only which group of this many rows holds the best; that one is read twice. */
const GROUP: usize = 4;

/** Joins a group of rows into the three working columns. Past the end, the last row is read again. */
function joinGroup(at: usize, rows: usize, step: usize, row: usize, to: usize, end: usize): void {
  const stepB = min<usize>(1, rows - 1) * step;
  const stepC = min<usize>(2, rows - 1) * step;
  const stepD = min<usize>(3, rows - 1) * step;
  const number = i8x16.splat(<i8>row);
  do {
    const a = vector(at);
    const b = vector(at + stepB);
    const c = vector(at + stepC);
    const d = vector(at + stepD);
    const before = v128.load(to);
    const after = better(better(better(better(before, a), b), c), d);
    const improved = MAX ? v128.gt<T>(after, before) : v128.lt<T>(after, before);
    v128.store(to, after);
    // Rows only rise, so the latest improvement is the largest number.
    v128.store(to, i8x16.max_u(v128.load(to, COLUMN), v128.and(improved, number)), COLUMN);
    if (PROBES) v128.store(to, v128.or(v128.load(to, 2 * COLUMN), probeOf(a, b, c, d)), 2 * COLUMN);
    at += 16;
    to += 16;
  } while (to < end);
}

/** 1 if the element of a row, or of the last if there is no such row, is not `best`. */
function differs(at: usize, row: usize, n: usize, step: usize, best: T): usize {
  return <usize>(element(at + min(row, n - 1) * step) !== best);
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  // Three working columns: the best value, its group's row in each of its bytes, and the probe for NaN.
  const bests = state + 2 * COLUMN;
  const end = bests + lanes * SIZE;
  fillWorst(bests, end);
  memory.fill(bests + COLUMN, 0, lanes * SIZE);
  memory.fill(bests + 2 * COLUMN, 0, lanes * SIZE + 16);
  for (let row: usize = 0; row < n; row += GROUP)
    joinGroup(data + row * step, n - row, step, row, bests, end);
  for (let lane: usize = 0; lane < lanes; lane++, data += SIZE) {
    const at = bests + lane * SIZE;
    const best = load<T>(at);
    const group = <usize>load<u8>(at, COLUMN);
    // Without a branch, so that the reads of many lanes can be under way at once.
    const pastA = differs(data, group, n, step, best);
    const pastB = pastA & differs(data, group + 1, n, step, best);
    const pastC = pastB & differs(data, group + 2, n, step, best);
    const nan =
      PROBES && isNaN<f64>(<f64>load<T>(at, 2 * COLUMN)) ? firstRow(data, n, step, true) : -1;
    const row =
      SKIP && best === worst()
        ? firstRow(data, n, step, false)
        : <i32>(group + pastA + pastB + pastC);
    put(state, 0, lane, <f64>(nan >= 0 ? nan : row));
    put(state, 1, lane, nan >= 0 ? NaN : <f64>best);
  }
}

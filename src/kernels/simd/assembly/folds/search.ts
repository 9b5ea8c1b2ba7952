// @binaries any: floats integers TEST=1
// @binaries all: floats integers skips TEST=2
// @binaries indexOf: floats integers
// @binaries lastIndexOf: floats integers BACKWARD=true
// For a value: the field is the position, and the next two columns hold the value (NaN if it
// cannot occur) and the first index to look at. For truthiness: the field is 0 or 1.
// See kernels/folds/search.ts and kernels/folds/truth.ts.
import { EQUAL, findFirst, findLast, matches, matchesOfFour } from '../find';
import { COLUMN, get, put } from '../state';
import { BACKWARD, T, TEST } from '../variant';
import { SIZE } from '../vector';

function needleOf(state: usize, lane: usize): f64 {
  return TEST === EQUAL ? get(state, 1, lane) : 0;
}

function startOf(state: usize, lane: usize): i32 {
  return TEST === EQUAL ? <i32>get(state, 2, lane) : 0;
}

function report(state: usize, lane: usize, index: i32): void {
  put(state, 0, lane, TEST === EQUAL ? <f64>index : <f64>(index >= 0));
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    const needle = v128.splat<T>(<T>needleOf(state, lane));
    const start = startOf(state, lane);
    let index = -1;
    if (!isNaN(needleOf(state, lane))) {
      if (BACKWARD) index = inline.always(findLast(data, start + 1, needle, TEST));
      else index = inline.always(findFirst(data + start * SIZE, n - start, needle, TEST));
    }
    report(state, lane, BACKWARD || index < 0 ? index : start + index);
  }
}

/** The row that is searched in turn `turn`. Past the end, the last one is searched again. */
function rowOf(turn: usize, n: usize): usize {
  return BACKWARD ? n - 1 - min(turn, n - 1) : min(turn, n - 1);
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  // Two working columns: each lane's needle, and a byte of ones while the lane is still searched.
  const needles = state + 3 * COLUMN;
  const open = needles + COLUMN;
  let left = 0;
  memory.fill(open, 0, lanes * SIZE + 16);
  for (let lane: usize = 0; lane < lanes; lane++) {
    report(state, lane, -1);
    if (isNaN(needleOf(state, lane))) continue;
    store<T>(needles + lane * SIZE, <T>needleOf(state, lane));
    store<u8>(open + lane * SIZE, 255);
    left++;
  }
  for (let turn: usize = 0; turn < n && left > 0; turn += 4) {
    const a = data + rowOf(turn, n) * step;
    const b = data + rowOf(turn + 1, n) * step;
    const c = data + rowOf(turn + 2, n) * step;
    const d = data + rowOf(turn + 3, n) * step;
    for (let at: usize = 0; at < lanes * SIZE; at += 16) {
      const needle = v128.load(needles + at);
      const hits = inline.always(matchesOfFour(a + at, b + at, c + at, d + at, needle, TEST));
      if (!v128.any_true(v128.and(hits, v128.load(open + at)))) continue;
      for (let next = turn; next < turn + 4; next++) {
        const row = <i32>rowOf(next, n);
        const found = inline.always(matches(data + row * step + at, needle, TEST));
        for (
          let bits = i8x16.bitmask(v128.and(found, v128.load(open + at)));
          bits !== 0;
          bits &= bits - 1
        ) {
          const lane = (at + ctz(bits)) / SIZE;
          if (BACKWARD ? row > startOf(state, lane) : row < startOf(state, lane)) continue;
          report(state, lane, row);
          store<u8>(open + lane * SIZE, 0);
          left--;
        }
      }
    }
  }
}

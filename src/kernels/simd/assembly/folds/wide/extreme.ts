// @binaries wideMin: int64 uint64
// @binaries wideMin: int64 uint64 WORDS=true
// @binaries wideMax: int64 uint64 MAX=true
// @binaries wideMax: int64 uint64 MAX=true WORDS=true
// Fields: position, low, high. See kernels/folds/wide/extreme.ts.
//
// Vectors compare only as signed, so the loops work on keys: values with some bits flipped, of
// which the best is always the largest.

import { COLUMN, put } from '../../state';
import { MAX, T, WORDS } from '../../variant';
import { field, setField } from '../sweep';
import { integer, integers, isPresent, present } from './load';

const FLIP: i64 = (isSigned<T>() ? 0 : i64.MIN_VALUE) ^ (MAX ? 0 : -1);
/** The loop along a lane tracks only which stretch of this many bytes holds the best; that one is read twice. */
const STRETCH: usize = 1024;

/** The least of all for one that is left out. */
function keys(x: usize, y: usize): v128 {
  const all = FLIP ? v128.xor(integers(x, y), i64x2.splat(FLIP)) : integers(x, y);
  return WORDS ? v128.bitselect(all, i64x2.splat(i64.MIN_VALUE), present(x)) : all;
}

function key(x: usize, y: usize): i64 {
  return isPresent(x) ? <i64>integer(x, y) ^ FLIP : i64.MIN_VALUE;
}

function larger(a: v128, b: v128): v128 {
  return v128.bitselect(a, b, i64x2.gt_s(a, b));
}

function largerOfTwo(x: usize, y: usize): v128 {
  return larger(keys(x, y), keys(x + 16, y + 16));
}

function largestOf(x: usize, y: usize, bytes: usize): i64 {
  let first = i64x2.splat(i64.MIN_VALUE);
  let second = first;
  for (; bytes >= 64; bytes -= 64, x += 64, y += 64) {
    first = larger(first, largerOfTwo(x, y));
    second = larger(second, largerOfTwo(x + 32, y + 32));
  }
  first = larger(first, second);
  let best = max(i64x2.extract_lane(first, 0), i64x2.extract_lane(first, 1));
  for (; bytes > 0; bytes -= 8, x += 8, y += 8) best = max(best, key(x, y));
  return best;
}

function report(to: usize, position: i32, best: i64): void {
  const value = <T>(best ^ FLIP);
  put(to, 0, 0, <f64>position);
  put(to, 1, 0, <f64>(<u32>value));
  put(to, 2, 0, <f64>(<i64>(value >> 32)));
}

export function along(
  x: usize,
  lanes: usize,
  n: usize,
  step: usize,
  to: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
): void {
  const end = n * 8;
  for (; lanes > 0; lanes--, x += step, y += otherStep, to += 8) {
    let best = i64.MIN_VALUE;
    let at: usize = 0;
    for (let start: usize = 0; start < end; start += STRETCH) {
      const own = largestOf(x + start, y + start, min(STRETCH, end - start));
      at = select(start, at, own > best);
      best = max(best, own);
    }
    while (at < end && !(key(x + at, y + at) === best && isPresent(x + at))) at += 8;
    report(to, at < end ? <i32>(at / 8) : -1, best);
  }
}

export function across(
  x: usize,
  lanes: usize,
  n: i32,
  step: usize,
  state: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
): void {
  // Until they are reported, the first two fields hold the row and the key, as integers.
  const end = state + lanes * 8;
  for (let to = state; to < end; to += 16) {
    setField(to, 0, i64x2.splat(-1));
    setField(to, 1, i64x2.splat(i64.MIN_VALUE));
  }
  // From the last row up, so that a tie replaces the best, as the least key must replace none at all.
  for (let row = n - 1; row >= 0; row--) {
    const number = i64x2.splat(row);
    let at = x + row * step;
    let other = y + row * otherStep;
    for (let to = state; to < end; to += 16, at += 16, other += 16) {
      const own = keys(at, other);
      const beaten = i64x2.gt_s(field(to, 1), own);
      const stays = WORDS ? v128.or(beaten, v128.not(present(at))) : beaten;
      setField(to, 0, v128.bitselect(field(to, 0), number, stays));
      setField(to, 1, v128.bitselect(field(to, 1), own, stays));
    }
  }
  for (let to = state; to < end; to += 8) report(to, load<i32>(to), load<i64>(to + COLUMN));
}

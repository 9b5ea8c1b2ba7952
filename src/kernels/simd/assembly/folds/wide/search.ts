// @binaries wideIndexOf: int64
// @binaries wideIndexOf: int64 WORDS=true
// @binaries wideLastIndexOf: int64 BACKWARD=true
// @binaries wideLastIndexOf: int64 BACKWARD=true WORDS=true
// The field is the position. The next columns hold the low word of the value (NaN if it cannot
// occur), the first index to look at, and the high word. Equality is the same for unsigned values.

import { COLUMN, get, put } from '../../state';
import { BACKWARD } from '../../variant';
import { field } from '../sweep';
import { integer, integers, isPresent, kept } from './load';

const DIRECTION = BACKWARD ? -1 : 1;
/** A working column, for the values as integers. */
const NEEDLES: usize = 4;

function isSought(to: usize): bool {
  return !isNaN(get(to, 1, 0));
}

function needleOf(to: usize): i64 {
  return isSought(to) ? ((<i64>get(to, 3, 0)) << 32) | <i64>get(to, 1, 0) : 0;
}

function matches(x: usize, y: usize, needles: v128): v128 {
  return kept(i64x2.eq(integers(x, y), needles), x);
}

function eightMatch(x: usize, y: usize, needles: v128): bool {
  return v128.any_true(
    v128.or(
      v128.or(matches(x, y, needles), matches(x + 16, y + 16, needles)),
      v128.or(matches(x + 32, y + 32, needles), matches(x + 48, y + 48, needles)),
    ),
  );
}

function find(x: usize, y: usize, n: i32, i: i32, needle: i64): i32 {
  const needles = i64x2.splat(needle);
  for (; BACKWARD ? i >= 7 : i + 8 <= n; i += 8 * DIRECTION) {
    const at = 8 * (BACKWARD ? i - 7 : i);
    if (inline.always(eightMatch(x + at, y + at, needles))) break;
  }
  for (; i >= 0 && i < n; i += DIRECTION)
    if (integer(x + 8 * i, y + 8 * i) === needle && isPresent(x + 8 * i)) return i;
  return -1;
}

export function along(
  x: usize,
  lanes: usize,
  n: i32,
  step: usize,
  to: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
): void {
  for (; lanes > 0; lanes--, x += step, y += otherStep, to += 8)
    put(to, 0, 0, isSought(to) ? <f64>find(x, y, n, <i32>get(to, 2, 0), needleOf(to)) : -1);
}

/** Takes a match, if it is the first that counts in its lane. */
function offer(to: usize, row: i32): void {
  const isInReach = BACKWARD ? <f64>row <= get(to, 2, 0) : <f64>row >= get(to, 2, 0);
  if (get(to, 0, 0) < 0 && isInReach && isSought(to)) put(to, 0, 0, <f64>row);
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
  for (let to = state; to < state + lanes * 8; to += 8) {
    put(to, 0, 0, -1);
    store<i64>(to + NEEDLES * COLUMN, needleOf(to));
  }
  for (let row = BACKWARD ? n - 1 : 0; row >= 0 && row < n; row += DIRECTION) {
    for (let at: usize = 0; at < lanes * 8; at += 16) {
      const needles = field(state + at, NEEDLES);
      const hits = i64x2.bitmask(matches(x + row * step + at, y + row * otherStep + at, needles));
      if (hits === 0) continue;
      if (hits & 1) offer(state + at, row);
      if (hits & 2) offer(state + at + 8, row);
    }
  }
}

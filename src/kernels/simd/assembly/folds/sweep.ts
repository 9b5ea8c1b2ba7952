// Gives a kernel both directions from one loop. A kernel is a class with the one method
//
//   add(x, y, pairs, step, otherStep, to)
//
// which reads `pairs` vectors of two values, `step` bytes apart from `x` (and those of a second
// value from `y`), and joins them into the two lanes of the state at `to`. Across rows those are two
// lanes. Along a lane they are its even and its odd elements, and the next lane lends its place.
// A class is a type here and nothing more, so the compiler binds each call.

import { COLUMN } from '../state';
import { SIZE, total, zero } from '../vector';

/** The rows that are added in registers before the state is touched. */
export const ROWS: usize = 8;
/** The pairs of a lane that are. Short runs keep the rounding error small. */
const RUN: usize = 128;

/** A field of two lanes. */
export function field(to: usize, number: usize): v128 {
  return v128.load(to + number * COLUMN);
}

export function setField(to: usize, number: usize, values: v128): void {
  v128.store(to + number * COLUMN, values);
}

export function addToField(to: usize, number: usize, values: v128): void {
  setField(to, number, f64x2.add(field(to, number), values));
}

/** Zeroes the fields from `first` up to `end`. */
export function clear(state: usize, lanes: usize, first: usize, end: usize): void {
  for (; first < end; first++)
    for (let to = state; to < state + lanes * 8; to += 16) setField(to, first, zero());
}

/** Gives both halves of a lane the totals of those fields. */
export function joinHalves(to: usize, first: usize, end: usize): void {
  for (; first < end; first++) setField(to, first, f64x2.splat(total(field(to, first))));
}

/** Adds `n` rows of `lanes` lanes. */
export function addRows<Kernel>(
  x: usize,
  y: usize,
  lanes: usize,
  n: usize,
  step: usize,
  otherStep: usize,
  state: usize,
): void {
  for (let row: usize = 0; row < n; row += ROWS, x += ROWS * step, y += ROWS * otherStep) {
    const rows = min(ROWS, n - row);
    for (let to = state, at: usize = 0; to < state + lanes * 8; to += 16, at += 2 * SIZE)
      inline.always(changetype<Kernel>(0).add(x + at, y + at, rows, step, otherStep, to));
  }
}

/** Adds the whole pairs among `n` contiguous elements. */
export function addPairs<Kernel>(x: usize, y: usize, n: usize, to: usize): void {
  const step = 2 * SIZE;
  for (let left = n >> 1; left > 0; left -= min(RUN, left), x += RUN * step, y += RUN * step)
    inline.always(changetype<Kernel>(0).add(x, y, min(RUN, left), step, step, to));
}

/** Sums a contiguous lane into the fields from `first` up to `end`. */
export function sumLane<Kernel>(
  x: usize,
  y: usize,
  n: usize,
  to: usize,
  first: usize,
  end: usize,
): void {
  clear(to, 1, first, end);
  if (n & 1) {
    // The odd element goes first, so that what its neighbour adds can be wiped.
    addPairs<Kernel>(x + (n - 1) * SIZE, y + (n - 1) * SIZE, 2, to);
    for (let i = first; i < end; i++) setField(to, i, v128.load64_zero(to + i * COLUMN));
  }
  addPairs<Kernel>(x, y, n, to);
  joinHalves(to, first, end);
}

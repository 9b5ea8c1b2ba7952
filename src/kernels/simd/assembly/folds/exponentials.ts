// @binaries exponentials: floats skips MAX=true
// Fields: largest, rest. See kernels/folds/exponentials.ts.
//
// The exponentials have the precision of the elements, so float32 gets four to a vector. They are
// summed in float64.

import { put } from '../state';
import { SKIP, T } from '../variant';
import { pair, zero } from '../vector';
import { bestOf } from './best';
import { addRows, addToField, clear, field, setField, sumLane } from './sweep';

const LARGEST: usize = 0;
const REST: usize = 1;
/** A working column: how many elements equal the largest. */
const TIES: usize = 2;

const SINGLE: bool = sizeof<T>() === 4;

function splat(value: f64): v128 {
  return v128.splat<T>(<T>value);
}

/** Two terms of the Taylor series of 2^r, over r^power. `factorial` is that of `power`. */
function twoTerms(r: v128, power: i32, logToPower: f64, factorial: f64): v128 {
  const first = logToPower / factorial;
  return v128.add<T>(splat(first), v128.mul<T>(r, splat((first * Math.LN2) / <f64>(power + 1))));
}

/** `a + b * c` */
function plus(a: v128, b: v128, c: v128): v128 {
  return v128.add<T>(a, v128.mul<T>(b, c));
}

/** 2^r for r from -1/2 to 1/2, to degree 7 for float32 and 13 for float64. */
function series(r: v128): v128 {
  const square = v128.mul<T>(r, r);
  const log2 = Math.LN2 * Math.LN2;
  const log4 = log2 * log2;
  const log8 = log4 * log4;
  let sum = twoTerms(r, 6, log4 * log2, 720);
  if (!SINGLE) {
    const high = plus(
      twoTerms(r, 10, log8 * log2, 3628800),
      square,
      twoTerms(r, 12, log8 * log4, 479001600),
    );
    sum = plus(sum, square, plus(twoTerms(r, 8, log8, 40320), square, high));
  }
  sum = plus(twoTerms(r, 4, log4, 24), square, sum);
  sum = plus(twoTerms(r, 2, log2, 2), square, sum);
  return plus(twoTerms(r, 0, 1, 1), square, sum);
}

/** e^x for negative x, and 0 where that is no normal number or x is a tie or is left out. */
function exponentials(x: v128, ties: v128): v128 {
  // Adding this rounds to a whole number, and leaves that in the low bits as a biased exponent.
  const rounder = splat(SINGLE ? 12582912 + 127 : 6755399441055744 + 1023);
  const power = v128.mul<T>(x, splat(Math.LOG2E));
  const shifted = v128.add<T>(power, rounder);
  const scale = SINGLE ? i32x4.shl(shifted, 23) : i64x2.shl(shifted, 52);
  const rest = v128.sub<T>(power, v128.sub<T>(shifted, rounder));
  const values = v128.andnot(v128.mul<T>(inline.always(series(rest)), scale), ties);
  const least = splat(SINGLE ? -86 : -707);
  return SKIP ? v128.and(values, v128.ge<T>(x, least)) : v128.andnot(values, v128.lt<T>(x, least));
}

/** Two float64 sums from a vector of terms. */
function narrowed(terms: v128): v128 {
  if (!SINGLE) return terms;
  return f64x2.promote_low_f32x4(f32x4.add(terms, v128.shuffle<i64>(terms, terms, 1, 1)));
}

class Exponentials {
  add(x: usize, _y: usize, pairs: usize, step: usize, _otherStep: usize, to: usize): void {
    const demoted = f32x4.demote_f64x2_zero(field(to, LARGEST));
    const largest = SINGLE ? v128.shuffle<i64>(demoted, demoted, 0, 0) : field(to, LARGEST);
    const pairsToVector: usize = SINGLE ? 2 : 1;
    const one = splat(1);
    let rest = zero();
    let count = zero();
    for (let left = <isize>pairs; left > 0; left -= pairsToVector, x += pairsToVector * step) {
      let values = v128.load(x);
      if (SINGLE)
        values =
          left > 1
            ? v128.load64_lane(x + step, values, 1)
            : v128.load64_lane(x, splat(-Infinity), 0);
      const ties = v128.eq<T>(values, largest);
      count = v128.add<T>(count, v128.and(ties, one));
      rest = f64x2.add(
        rest,
        narrowed(inline.always(exponentials(v128.sub<T>(values, largest), ties))),
      );
    }
    addToField(to, REST, rest);
    addToField(to, TIES, narrowed(count));
  }
}

class Largest {
  add(x: usize, _y: usize, pairs: usize, step: usize, _otherStep: usize, to: usize): void {
    let largest = field(to, LARGEST);
    for (; pairs > 0; pairs--, x += step) largest = f64x2.pmax(largest, pair(x));
    setField(to, LARGEST, largest);
  }
}

/** All the ties but one belong to the rest. */
function complete(to: usize): void {
  addToField(to, REST, f64x2.pmax(f64x2.sub(field(to, TIES), f64x2.splat(1)), zero()));
}

export function along(data: usize, lanes: usize, n: usize, step: usize, to: usize): void {
  for (; lanes > 0; lanes--, data += step, to += 8) {
    setField(to, LARGEST, f64x2.splat(<f64>bestOf(data, n)));
    sumLane<Exponentials>(data, data, n, to, REST, TIES + 1);
    complete(to);
  }
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane <= lanes; lane++) put(state, LARGEST, lane, -Infinity);
  clear(state, lanes, REST, TIES + 1);
  addRows<Largest>(data, data, lanes, n, step, step, state);
  addRows<Exponentials>(data, data, lanes, n, step, step, state);
  for (let to = state; to < state + lanes * 8; to += 16) complete(to);
}

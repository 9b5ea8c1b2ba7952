// @binaries product: float64 skips
// Fields: factor, power. See kernels/folds/product.ts.
//
// Until `complete`, the factor is a significand, and the power is one of 2, as a 64-bit integer.

import { COLUMN, get, put } from '../state';
import { SKIP } from '../variant';
import { pair, present, SIZE, zero } from '../vector';
import { addPairs, addRows, field, setField } from './sweep';

const FACTOR: usize = 0;
const POWER: usize = 1;

/** Two factors, with 1 for any that is left out. */
function factors(at: usize): v128 {
  return SKIP ? v128.bitselect(pair(at), f64x2.splat(1), present(pair(at))) : pair(at);
}

/** The exponents of normal numbers. */
function exponents(values: v128): v128 {
  return i64x2.sub(i64x2.shr_u(f64x2.abs(values), 52), i64x2.splat(1023));
}

/** Divides by 2 to those powers, which leaves normal numbers normal. */
function without(values: v128, powers: v128): v128 {
  return i64x2.sub(values, i64x2.shl(powers, 52));
}

/** The exponents, and 0 for a zero, an infinity or a NaN. No value is denormal. */
function safeExponents(values: v128): v128 {
  const size = f64x2.abs(values);
  const isNormal = v128.and(f64x2.gt(size, zero()), f64x2.lt(size, f64x2.splat(Infinity)));
  return v128.and(exponents(values), isNormal);
}

/** Its five highest bits of exponent are 0 only for sizes from 2^-32 up to 2^32. */
function distance(values: v128): v128 {
  return i64x2.sub(values, i64x2.splat((<i64>1023 - 32) << 52));
}

function distanceOfFour(at: usize, step: usize): v128 {
  return v128.or(
    v128.or(distance(factors(at)), distance(factors(at + step))),
    v128.or(distance(factors(at + 2 * step)), distance(factors(at + 3 * step))),
  );
}

function productOfFour(at: usize, step: usize): v128 {
  return f64x2.mul(
    f64x2.mul(factors(at), factors(at + step)),
    f64x2.mul(factors(at + 2 * step), factors(at + 3 * step)),
  );
}

class Product {
  /** Each significand is under 2, so no run of them overflows. */
  add(x: usize, _y: usize, pairs: usize, step: usize, _otherStep: usize, to: usize): void {
    let factor = field(to, FACTOR);
    let power = field(to, POWER);
    while (pairs > 0) {
      // Eight factors of moderate size are multiplied as they are, and any others one by one.
      if (pairs >= 8) {
        const far = v128.or(distanceOfFour(x, step), distanceOfFour(x + 4 * step, step));
        const product = f64x2.mul(productOfFour(x, step), productOfFour(x + 4 * step, step));
        if (!v128.any_true(v128.and(far, i64x2.splat((<i64>0x1f) << 58)))) {
          factor = f64x2.mul(factor, without(product, exponents(product)));
          power = i64x2.add(power, exponents(product));
          pairs -= 8;
          x += 8 * step;
          continue;
        }
      }
      for (let left = min<usize>(pairs, 8); left > 0; left--, pairs--, x += step) {
        // Small values are lifted by 2^64 first, in case they are denormal.
        const lift = v128.and(
          f64x2.lt(f64x2.abs(factors(x)), f64x2.splat(1e-300)),
          i64x2.splat(-64),
        );
        const values = f64x2.mul(factors(x), without(f64x2.splat(1), lift));
        const own = safeExponents(values);
        factor = f64x2.mul(factor, without(values, own));
        power = i64x2.add(power, i64x2.add(own, lift));
      }
    }
    const carry = safeExponents(factor);
    setField(to, FACTOR, without(factor, carry));
    setField(to, POWER, i64x2.add(power, carry));
  }
}

function start(to: usize): void {
  setField(to, FACTOR, f64x2.splat(1));
  setField(to, POWER, zero());
}

/** Writes `factor * 2^power` as a state, whose power is one of 2^500. */
function complete(to: usize, factor: f64, power: i32): void {
  const whole = (power + (power < 0 ? -250 : 250)) / 500;
  put(to, FACTOR, 0, factor * reinterpret<f64>((<i64>(power - 500 * whole) + 1023) << 52));
  put(to, POWER, 0, <f64>whole);
}

function powerAt(to: usize): i32 {
  return load<i32>(to + POWER * COLUMN);
}

export function along(data: usize, lanes: usize, n: usize, step: usize, to: usize): void {
  for (; lanes > 0; lanes--, data += step, to += 8) {
    start(to);
    if (n & 1) {
      addPairs<Product>(data + (n - 1) * SIZE, data, 2, to);
      put(to, FACTOR, 1, 1);
      put(to, POWER, 1, 0);
    }
    addPairs<Product>(data, data, n, to);
    complete(to, get(to, FACTOR, 0) * get(to, FACTOR, 1), powerAt(to) + powerAt(to + 8));
  }
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const end = state + lanes * 8;
  for (let to = state; to < end; to += 16) start(to);
  addRows<Product>(data, data, lanes, n, step, step, state);
  for (let to = state; to < end; to += 8) complete(to, get(to, FACTOR, 0), powerAt(to));
}

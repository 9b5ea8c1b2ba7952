// @binaries products: float64
// The twin of kernels/matrices/products.ts, with addresses in place of indices.
import { halves, zero } from './vector';

const PLANE: usize = 8 * 16384;

function addTo(at: usize, values: v128): void {
  v128.store(at, f64x2.add(v128.load(at), values));
}

export function pack(
  at: usize,
  rowGap: usize,
  columnGap: usize,
  rows: usize,
  columns: usize,
  centres: usize,
  sums: usize,
  plane: usize,
  gaps: bool,
): void {
  for (let column: usize = 0; column < columns; column += 2, at += 2 * columnGap) {
    const apart = column + 1 < columns ? columnGap : 0;
    const centre = v128.load(centres + column * 8);
    let to = plane + (column >> 2) * rows * 32 + (column & 2) * 8;
    let sum = zero();
    for (let left = rows, from = at; left > 0; left--, from += rowGap, to += 32) {
      const values = halves(from, apart);
      let deviations = f64x2.sub(values, centre);
      if (gaps) {
        const present = f64x2.eq(values, values);
        deviations = v128.and(deviations, present);
        v128.store(to + PLANE, v128.and(f64x2.splat(1), present));
        v128.store(to + 2 * PLANE, f64x2.mul(deviations, deviations));
      }
      v128.store(to, deviations);
      sum = f64x2.add(sum, deviations);
    }
    addTo(sums + column * 8, sum);
  }
}

/** Four columns by four. Its eight sums, two operands and a factor fit in the vector registers. */
function multiplyStrips(a: usize, b: usize, rows: usize, to: usize, pitch: usize): void {
  let left0 = zero();
  let right0 = zero();
  let left1 = zero();
  let right1 = zero();
  let left2 = zero();
  let right2 = zero();
  let left3 = zero();
  let right3 = zero();
  const end = a + rows * 32;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(factor, left));
    right0 = f64x2.add(right0, f64x2.mul(factor, right));
    factor = v128.load64_splat(a, 8);
    left1 = f64x2.add(left1, f64x2.mul(factor, left));
    right1 = f64x2.add(right1, f64x2.mul(factor, right));
    factor = v128.load64_splat(a, 16);
    left2 = f64x2.add(left2, f64x2.mul(factor, left));
    right2 = f64x2.add(right2, f64x2.mul(factor, right));
    factor = v128.load64_splat(a, 24);
    left3 = f64x2.add(left3, f64x2.mul(factor, left));
    right3 = f64x2.add(right3, f64x2.mul(factor, right));
    a += 32;
    b += 32;
  } while (a < end);
  addTo(to, left0);
  addTo(to + 16, right0);
  addTo(to + pitch, left1);
  addTo(to + pitch + 16, right1);
  addTo(to + 2 * pitch, left2);
  addTo(to + 2 * pitch + 16, right2);
  addTo(to + 3 * pitch, left3);
  addTo(to + 3 * pitch + 16, right3);
}

export function multiply(
  a: usize,
  aColumns: usize,
  b: usize,
  bColumns: usize,
  rows: usize,
  to: usize,
  pitch: usize,
  upper: bool,
): void {
  for (let i: usize = 0; i < aColumns; i += 4) {
    for (let j: usize = upper ? i : 0; j < bColumns; j += 4)
      multiplyStrips(a + i * rows * 8, b + j * rows * 8, rows, to + i * pitch + j * 8, pitch);
  }
}

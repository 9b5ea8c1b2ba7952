import { STATISTICS } from '../engine/binaries.js';
import type { Monoid } from '../lanes/lane.js';
import type { Fold } from './fold.js';

/**
 * A product is kept as `factor * BASE ** power`, with `factor` between 1 / BASE and BASE. Scaling
 * by a power of two is exact, so it overflows or underflows only if the whole product does, in
 * whatever order the elements come.
 */
const BASE = 2 ** 500;

/** The power of BASE to take out of a value to bring it into range. */
function excess(value: number): number {
  const size = Math.abs(value);
  if (size > BASE) return size === Infinity ? 0 : size > BASE * BASE ? 2 : 1;
  return size < 1 / BASE && size > 0 ? (size < 1 / BASE / BASE ? -2 : -1) : 0;
}

function multiply(factor: Float64Array, power: Float64Array, lane: number, value: number): void {
  const own = excess(value);
  const product = factor[lane] * (own === 0 ? value : value / BASE ** own);
  const carry = excess(product);
  factor[lane] = carry === 0 ? product : product / BASE ** carry;
  power[lane] += own + carry;
}

export const productFold: Fold = {
  kind: 'fold',
  fields: ['factor', 'power'],
  fast: { name: 'prod', table: STATISTICS },
  block({ n, data, stride, offset }, [factor, power], lane) {
    let product = 1;
    power[lane] = 0;
    for (let i = 0; i < n; i++) {
      const value = data[offset + i * stride];
      const next = product * value;
      if ((Math.abs(next) < BASE && Math.abs(next) > 1 / BASE) || product === 0) {
        product = next;
      } else {
        factor[lane] = product;
        multiply(factor, power, lane, value);
        product = factor[lane];
      }
    }
    factor[lane] = product;
  },
  merge([factor, power], [moreFactor, morePower], i) {
    multiply(factor, power, i, moreFactor[i]);
    power[i] += morePower[i];
  },
  finish([factor, power], i) {
    let product = factor[i];
    // Four steps take any factor out of the range of float64.
    for (let step = 0; step < Math.min(4, Math.abs(power[i])); step++)
      product *= power[i] > 0 ? BASE : 1 / BASE;
    return product;
  },
};

/** Beyond float64 too. A product stops growing here, since only a 0 could bring it back. */
const HUGE = 1n << 1024n;

export const exactProduct: Monoid<bigint, bigint | number | boolean> = {
  empty: 1n,
  of: BigInt,
  merge(a, b) {
    const product = a * b;
    return product > HUGE ? HUGE : product < -HUGE ? -HUGE : product;
  },
  finish: (product) => (product === HUGE || product === -HUGE ? Number(product) : product),
  settled: (product) => product === 0n,
};

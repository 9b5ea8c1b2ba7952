/** Sums of the products of two values: weighted means, and `dot`. */
import type { Floats, Fold } from './fold.js';
import { meanFold, SHRINK, sumFold } from './sum.js';

/** The pairwise sum of `scale * a[i] * b[i]`, or without `b` of `scale * a[i]`. */
function sumOfProducts(start: number, end: number, scale: number, a: Floats, b?: Floats): number {
  if (end - start > 64) {
    const middle = (start + end) >> 1;
    return sumOfProducts(start, middle, scale, a, b) + sumOfProducts(middle, end, scale, a, b);
  }
  let sum = 0;
  for (let i = start; i < end; i++) sum += a[i] * scale * (b ? b[i] : 1);
  return sum;
}

/** The state is that of a sum, with the total weight for its count. */
const weightedSumFold: Fold = {
  fields: ['weight', 'sum', 'scaled'],
  // Two values always come packed.
  block(n, data, _stride, offset, state, lane, other) {
    const end = offset + n;
    const weights = other as Float64Array;
    const sum = sumOfProducts(offset, end, 1, data, weights);
    state[0][lane] = sumOfProducts(offset, end, 1, weights);
    state[1][lane] = sum;
    state[2][lane] = Number.isFinite(sum)
      ? sum * SHRINK
      : sumOfProducts(offset, end, SHRINK, data, weights);
  },
  merge: (into, from, lanes) => sumFold.merge(into, from, lanes),
  finish: (state, lanes) => sumFold.finish(state, lanes),
};

export const weightedMeanFold: Fold = /* @__PURE__ */ Object.assign({}, weightedSumFold, {
  fast: { name: 'weightedMean' },
  finish(state, lanes) {
    // A total weight that has overflowed would make any mean 0.
    for (let i = 0; i < lanes; i++) if (state[0][i] === Infinity) state[0][i] = NaN;
    return meanFold.finish(state, lanes);
  },
} satisfies Partial<Fold>);

/** The weight of its state is 0. */
export const dotFold: Fold = /* @__PURE__ */ Object.assign({}, weightedSumFold, {
  fast: { name: 'dot' },
  block(n, data, stride, offset, state, lane, other) {
    weightedSumFold.block(n, data, stride, offset, state, lane, other);
    state[0][lane] = 0;
  },
} satisfies Partial<Fold>);

/** Sums of the products of two values: weighted means, and `dot`. */
import { FOLDS } from '../engine/binaries.js';
import type { Floats, Fold, Run } from './fold.js';
import { meanFold, pairwiseSum, SHRINK, sumFold } from './sum.js';

/** The pairwise sum of `(a[i] * scale) * (b[i] * otherScale)`. */
export function sumOfProducts(
  { n, data, stride, offset }: Run,
  other: Floats,
  scale = 1,
  otherScale = 1,
): number {
  const sumOf = (first: number, count: number): number => {
    const half = count >> 1;
    if (count > 64) return sumOf(first, half) + sumOf(first + half * stride, count - half);
    let sum = 0;
    for (let i = 0, at = first; i < count; i++, at += stride)
      sum += data[at] * scale * (other[at] * otherScale);
    return sum;
  };
  return sumOf(offset, n);
}

/** The state is that of a sum, with the total weight for its count. That of `dot` is 0. */
function productsFold(name: 'dot' | 'weightedMean', finish: Fold['finish']): Fold {
  return {
    kind: 'fold',
    fields: ['weight', 'sum', 'scaled'],
    fast: { name, table: FOLDS },
    block(n, data, stride, offset, state, lane, other) {
      const run = { n, data, stride, offset };
      const weights = other as Float64Array;
      const sum = sumOfProducts(run, weights);
      state[0][lane] = name === 'dot' ? 0 : pairwiseSum(n, weights, stride, offset);
      state[1][lane] = sum;
      state[2][lane] = Number.isFinite(sum) ? sum * SHRINK : sumOfProducts(run, weights, SHRINK);
    },
    merge: sumFold.merge,
    finish,
  };
}

export const weightedMeanFold = /* @__PURE__ */ productsFold('weightedMean', (state, lanes) => {
  // A total weight that has overflowed would make any mean 0.
  for (let i = 0; i < lanes; i++) if (state[0][i] === Infinity) state[0][i] = NaN;
  return meanFold.finish(state, lanes);
});

export const dotFold = /* @__PURE__ */ productsFold('dot', (state, lanes) =>
  sumFold.finish(state, lanes),
);

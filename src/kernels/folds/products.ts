/** Sums of the products of two values: weighted means, and `dot`. */
import { FOLDS } from '../engine/binaries.js';
import type { Floats, Fold, Run } from './fold.js';
import { addStates, finishMean, finishSum, pairwiseSum, SHRINK } from './sum.js';

/** The pairwise sum of `(data[i] * scale) * (other[i] * otherScale)`. Without `other`, of squares. */
export function sumOfProducts(run: Run, scale = 1, otherScale = 1): number {
  const { n, data, stride, offset, other = data } = run;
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
    block(run, state, lane) {
      const sum = sumOfProducts(run);
      state[0][lane] = name === 'dot' ? 0 : pairwiseSum({ ...run, data: run.other as Floats });
      state[1][lane] = sum;
      state[2][lane] = Number.isFinite(sum) ? sum * SHRINK : sumOfProducts(run, SHRINK);
    },
    merge: addStates,
    finish,
  };
}

/** A total weight that has overflowed would make any mean 0. */
export const weightedMeanFold = /* @__PURE__ */ productsFold('weightedMean', (state, lane) =>
  state[0][lane] < Infinity ? finishMean(state, lane) : NaN,
);

export const dotFold = /* @__PURE__ */ productsFold('dot', finishSum);

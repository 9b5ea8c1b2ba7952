/** Sums of the products of two values: weighted sums and means, and `dot`. */
import { wrongValue } from '../../core/errors.js';
import { type Lane, type Pieces, type Reducer, reducerOf } from '../lanes/lane.js';
import { dotBinaries, weightedSumBinaries } from '../simd/compiled/binaries.js';
import type { Floats, Fold } from './fold.js';
import { exactSum, meanFold, SHRINK, sumFold } from './sum.js';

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
export const weightedSumFold: Fold = {
  fields: ['weight', 'sum', 'scaled'],
  simd: weightedSumBinaries,
  rereads: true,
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

export function weightedMeanFold(): Fold {
  return {
    ...weightedSumFold,
    finish(state, lanes) {
      // A total weight that has overflowed would make any mean 0.
      for (let i = 0; i < lanes; i++) if (state[0][i] === Infinity) state[0][i] = NaN;
      return meanFold.finish(state, lanes);
    },
  };
}

/** Whole numbers summed into 64 bits, which is exact only for whole weights. */
export function exactWeightedSum(): Reducer {
  const value = new Float64Array(1);
  const weights = [new Float64Array(1)];
  function start(lane: Lane): bigint {
    let sum = 0n;
    lane.visit((element, position) => {
      lane.read(position, 1, value, 0, weights);
      const [weight] = weights[0];
      if (!Number.isInteger(weight))
        throw wrongValue('sum', 'weights', 'whole numbers, unless dtype is a float', weight);
      sum += BigInt(element as bigint) * BigInt(weight);
    });
    return sum;
  }
  return { reduce: start, pieces: { ...(reducerOf(exactSum).pieces as Pieces), start } };
}

/** The weight of its state is 0. */
export function dotFold(): Fold {
  return {
    ...weightedSumFold,
    simd: dotBinaries,
    block(n, data, stride, offset, state, lane, other) {
      weightedSumFold.block(n, data, stride, offset, state, lane, other);
      state[0][lane] = 0;
    },
  };
}

import { wrongValue } from '../../core/errors.js';
import { FOLDS } from '../engine/binaries.js';
import { type Lane, type Monoid, type Pieces, type Reducer, reducerOf } from '../lanes/lane.js';
import type { Fold, Run, State } from './fold.js';

/**
 * A state keeps the sum twice: as it is, and scaled by this, where no 2^40 finite values can
 * overflow. So a result never depends on whether some partial sum happened to overflow.
 */
export const SHRINK = 2 ** -64;

/** The sum of `scale` times each element. Its error grows with log n, not with n. */
export function pairwiseSum({ n, data, stride, offset }: Run, scale = 1): number {
  if (n > 256) {
    const half = 8 * Math.floor(n / 16);
    const rest = { n: n - half, data, stride, offset: offset + half * stride };
    return pairwiseSum({ n: half, data, stride, offset }, scale) + pairwiseSum(rest, scale);
  }
  let sum = 0;
  let at = offset;
  let left = n;
  for (; left >= 4 && scale === 1; left -= 4, at += 4 * stride)
    sum += data[at] + data[at + stride] + (data[at + 2 * stride] + data[at + 3 * stride]);
  for (; left > 0; left--, at += stride) sum += data[at] * scale;
  return sum;
}

/** A mean from a sum that overflowed. The mean of finite values is finite, however it rounds. */
export function meanOfScaled(scaled: number, count: number): number {
  if (!Number.isFinite(scaled)) return scaled;
  return Math.max(-Number.MAX_VALUE, Math.min(scaled / count / SHRINK, Number.MAX_VALUE));
}

/** The merge of states whose fields are all sums. */
export function addStates(into: State, from: State, lane: number): void {
  for (let field = 0; field < into.length; field++) into[field][lane] += from[field][lane];
}

export function finishSum(state: State, lane: number): number {
  return Number.isFinite(state[1][lane]) ? state[1][lane] : state[2][lane] / SHRINK;
}

export function finishMean([count, sum, scaled]: State, lane: number): number {
  return Number.isFinite(sum[lane])
    ? sum[lane] / count[lane]
    : meanOfScaled(scaled[lane], count[lane]);
}

function foldOfSums(name: string, finish: Fold['finish']): Fold {
  return {
    kind: 'fold',
    fields: ['count', 'sum', 'scaled'],
    fast: { name, table: FOLDS, fuses: true },
    block(run, state, lane) {
      const sum = pairwiseSum(run);
      state[0][lane] = run.n;
      state[1][lane] = sum;
      state[2][lane] = Number.isFinite(sum) ? sum * SHRINK : pairwiseSum(run, SHRINK);
    },
    merge: addStates,
    finish,
  };
}

export const sumFold = /* @__PURE__ */ foldOfSums('sum', finishSum);
export const meanFold = /* @__PURE__ */ foldOfSums('mean', finishMean);

export const exactSum: Monoid<bigint, bigint | number | boolean> = {
  empty: 0n,
  of: BigInt,
  merge: (a, b) => a + b,
  finish: (sum) => sum,
};

export const exactMean: Monoid<[count: number, sum: bigint]> = {
  empty: [0, 0n],
  of: (value) => [1, value],
  merge: (a, b) => [a[0] + b[0], a[1] + b[1]],
  finish: ([count, sum]) => Number(sum) / count,
};

/** Whole numbers summed exactly. Weights are read as float64, so a larger one may have been rounded. */
export function exactWeightedSum(): Reducer {
  const value = new Float64Array(1);
  const weights = [new Float64Array(1)];
  function start(lane: Lane): bigint {
    let sum = 0n;
    lane.visit((element, position) => {
      lane.read(position, 1, value, 0, weights);
      const [weight] = weights[0];
      if (!Number.isSafeInteger(weight)) {
        const takes = 'whole numbers below 2^53, unless dtype is a float';
        throw wrongValue('sum', 'weights', takes, weight);
      }
      sum += BigInt(element as bigint) * BigInt(weight);
    });
    return sum;
  }
  const pieces = { ...(reducerOf(exactSum).pieces as Pieces), start };
  return { kind: 'reducer', reduce: start, pieces };
}

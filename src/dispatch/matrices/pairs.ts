/** A statistic of every pair of a table's columns: one pass for the means, then one for each pair of bands. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { isFloat } from '../../core/dtypes.js';
import { apply } from '../../core/lazy/expression.js';
import type { Operation } from '../../core/lazy/operation.js';
import { allocate } from '../../core/memory.js';
import { isnan, logicalNot } from '../../kernels/elements/selection.js';
import { runCrossProducts } from '../../kernels/engine/matrices.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { meanFold } from '../../kernels/folds/sum.js';
import {
  finishPair,
  isWellCentred,
  type PairStatistic,
  type PairSums,
} from '../../kernels/matrices/pair.js';
import { expressionOf, type Input } from '../read/input.js';
import { both, expressionsOf, isNumber } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';
import { foldLanes } from '../reduce/fold-lanes.js';
import { holdsAnywhere } from '../reduce/folds/anywhere.js';
import { pairSummer } from './table.js';

/** The plain kernel holds so many columns at once, on each side. */
const BAND = 64;

/** Whether any element is masked or skipped. */
function hasGaps({ caller, x, mask, skipNaN }: Call): boolean {
  const holds = (operation: Operation, input: Input): boolean =>
    holdsAnywhere(caller, input.shape, apply(operation, [expressionOf(input)], 'bool'));
  return (mask !== undefined && holds(logicalNot, mask)) || (skipNaN && holds(isnan, x));
}

export function fillMatrix(call: Call, statistic: PairStatistic, result: View): void {
  const { caller, x, dims, kept, skipNaN } = call;
  const [value, mask] = [expressionOf(x), call.mask && expressionOf(call.mask)];
  const source = sourceOf(caller, x.shape, expressionsOf({ values: [value], mask }));
  const gaps = hasGaps(call);
  const centres = foldLanes(meanFold, call);
  const size = centres.length;
  const sumPairs = pairSummer(call, source, value, mask, gaps);

  function store(i: number, j: number, sums: PairSums): void {
    const number = finishPair(sums, statistic);
    const data = result.data as unknown[];
    data[i * size + j] = data[j * size + i] = isFloat(result.dtype)
      ? number
      : cast(caller, number, result.dtype);
  }

  /** The rows that a pair shares can lie far from the means of whole columns. A first pass finds their own. */
  function recentred(i: number, j: number): PairSums {
    const sumsAbout = (first: number, second: number): PairSums =>
      sumPairs([{ column: i, centre: first }], [{ column: j, centre: second }])[0][0];
    const rough = sumsAbout(0, 0);
    return sumsAbout(rough.x / rough.n, rough.y / rough.n);
  }

  function fillByEngine(): boolean {
    const axes = [dims[0], kept[0]].map((dim) => ({
      size: x.shape[dim],
      strides: [...source.leaves.map(({ strides }) => strides[dim]), 0],
    }));
    const offsets = [...source.leaves.map(({ offset }) => offset), 0];
    const valid = !gaps ? undefined : skipNaN ? both(mask, isNumber(value)) : mask;
    const offCentre = allocate(caller, 'uint8', gaps ? size * size : 0);
    const products = { ...statistic, value, valid, centres, offCentre };
    if (!runCrossProducts(source, { axes, offsets }, products, result)) return false;
    for (let at = offCentre.indexOf(1); at >= 0; at = offCentre.indexOf(1, at + 1)) {
      const [i, j] = [Math.floor(at / size), at % size];
      store(i, j, recentred(i, j));
    }
    return true;
  }

  function fillByBands(): void {
    const variables = Array.from(centres, (centre, column) => ({ column, centre }));
    for (let a = 0; a < size; a += BAND) {
      const firsts = variables.slice(a, a + BAND);
      for (let b = a; b < size; b += BAND) {
        const sums = sumPairs(firsts, a === b ? firsts : variables.slice(b, b + BAND));
        for (let i = a; i < a + firsts.length; i++) {
          for (let j = Math.max(i, b); j < Math.min(size, b + BAND); j++) {
            const own = sums[i - a][j - b];
            store(i, j, !gaps || isWellCentred(own) ? own : recentred(i, j));
          }
        }
      }
    }
  }

  whileReading(source, () => {
    if (x.length < LEAST_FOR_ENGINE || !fillByEngine()) fillByBands();
  });
}

/** A statistic of every pair of a table's columns: one pass for the means, then one for each pair of bands. */

import { moved, walkOf } from '../../core/axes.js';
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { apply } from '../../core/lazy/expression.js';
import type { Operation } from '../../core/lazy/operation.js';
import { axesIn, offsetsIn, sourceOf, whileReading } from '../../core/lazy/source.js';
import { allocate } from '../../core/memory.js';
import { isnan, logicalNot } from '../../kernels/elements/selection.js';
import { runCrossProducts } from '../../kernels/engine/matrices.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { spreadFold } from '../../kernels/folds/moments.js';
import { meanFold } from '../../kernels/folds/sum.js';
import {
  addRows,
  finishPair,
  isWellCentered,
  noSums,
  type PairStatistic,
  type PairSums,
  type Stretch,
} from '../../kernels/matrices/pair.js';
import { expressionOf, type Input } from '../read/input.js';
import { readerOf } from '../read/reader.js';
import { both, isNumber } from '../read/selection.js';
import type { Call } from '../reduce/definition.js';
import { holdsAnywhere } from '../reduce/folds/anywhere.js';
import { foldingOf } from '../reduce/folds/folding.js';
import { statesByFolds } from '../reduce/folds/run.js';
import { foldLanes } from '../reduce/routines.js';

/** The plain kernel holds so many columns at once, on each side. */
const BAND = 64;
/** A sum runs over no more rows than this before it joins the total, which bounds its error. */
const DEEPEST = 256;
/** The first pass over a pair finds its means but for rounding errors, and the second the nearest floats. */
const MOST_PASSES = 3;

/** A column by its number, and what its deviations are taken from. */
type Column = readonly [number: number, center: number];

/** Whether any element is masked or skipped. */
function hasGaps({ caller, x, mask, skipNaN }: Call): boolean {
  const holds = (operation: Operation, input: Input): boolean =>
    holdsAnywhere(caller, input.shape, apply(operation, [expressionOf(input)], 'bool'));
  return (mask !== undefined && holds(logicalNot, mask)) || (skipNaN && holds(isnan, x));
}

/**
 * The float nearest to the mean of each column, which the state of a finite variance holds. `mean` may
 * miss it by more than a nearly constant column varies.
 */
function nearestMeans(call: Call): Float64Array {
  const [, centers, shifts, squares] = statesByFolds(call, foldingOf(spreadFold(0, false)));
  const means = squares.every(Number.isFinite) ? centers : foldLanes(meanFold, call);
  return means.map((mean, i) => (Number.isFinite(squares[i]) ? centers[i] + shifts[i] : mean));
}

export function fillMatrix(call: Call, statistic: PairStatistic, result: View): void {
  const { caller, x, dims, kept, skipNaN, laneLength } = call;
  const [value, mask] = [expressionOf(x), call.mask && expressionOf(call.mask)];
  const gaps = hasGaps(call);
  const valid = !gaps ? undefined : skipNaN ? both(mask, isNumber(value)) : mask;
  const source = sourceOf(caller, x.shape, [value, mask, valid]);
  const index = [0, 0];
  const walk = walkOf(axesIn(source, index, dims), axesIn(source, index, kept), offsetsIn(source));
  const [down, right] = [walk.lanes.strides, walk.run.strides];
  const centers = nearestMeans(call);
  const size = centers.length;
  const { read } = readerOf(source, { values: [value], mask, skipNaN });
  const stretches: Stretch[] = [];

  /** Reads some rows of a column into the stretch that has the number `slot`. */
  function stretchOf([column, center]: Column, row: number, rows: number, slot: number): Stretch {
    stretches[slot] ??= { deviations: new Float64Array(rows), valid: new Uint8Array(rows) };
    const { deviations, valid } = stretches[slot];
    const start = moved(moved(walk.offsets, down, row), right, column);
    read(rows, down, start, deviations, 0, valid);
    for (let i = 0; i < rows; i++) deviations[i] -= center;
    return stretches[slot];
  }

  /** The sums of each of `firsts` with each of `seconds`, but none below the diagonal. */
  function sumPairs(firsts: readonly Column[], seconds: readonly Column[]): PairSums[][] {
    const sums = firsts.map(() => seconds.map(noSums));
    for (let row = 0; row < laneLength; row += DEEPEST) {
      const rows = Math.min(DEEPEST, laneLength - row);
      const xs = firsts.map((column, i) => stretchOf(column, row, rows, 2 * i));
      const ys =
        seconds === firsts
          ? xs
          : seconds.map((column, j) => stretchOf(column, row, rows, 2 * j + 1));
      for (let i = 0; i < xs.length; i++)
        for (let j = seconds === firsts ? i : 0; j < ys.length; j++)
          addRows(sums[i][j], xs[i], ys[j], rows, gaps);
    }
    return sums;
  }

  /** The rows that a pair shares can lie far from the means of whole columns. Each pass moves nearer to their own. */
  function recentered(i: number, j: number): PairSums {
    let [first, second] = [0, 0];
    for (let pass = 1; ; pass++) {
      const [[sums]] = sumPairs([[i, first]], [[j, second]]);
      if (pass === MOST_PASSES || (pass > 1 && isWellCentered(sums))) return sums;
      first += sums.x / sums.n;
      second += sums.y / sums.n;
    }
  }

  function store(i: number, j: number, sums = recentered(i, j)): void {
    const { dtype, data } = result;
    data[i * size + j] = data[j * size + i] = cast(caller, finishPair(sums, statistic), dtype);
  }

  function fillByEngine(): boolean {
    const offCenter = allocate(caller, 'uint8', gaps ? size * size : 0);
    const products = { ...statistic, value, valid, centers, offCenter };
    const roots = valid ? [value, valid] : [value];
    if (!runCrossProducts({ ...source, roots }, walk, products, result)) return false;
    for (let at = offCenter.indexOf(1); at >= 0; at = offCenter.indexOf(1, at + 1))
      store(Math.floor(at / size), at % size);
    return true;
  }

  function fillByBands(): void {
    const columns: Column[] = [...centers.entries()];
    for (let a = 0; a < size; a += BAND) {
      const firsts = columns.slice(a, a + BAND);
      for (let b = a; b < size; b += BAND) {
        const sums = sumPairs(firsts, a === b ? firsts : columns.slice(b, b + BAND));
        for (let i = a; i < a + firsts.length; i++) {
          for (let j = Math.max(i, b); j < Math.min(size, b + BAND); j++) {
            const own = sums[i - a][j - b];
            store(i, j, !gaps || isWellCentered(own) ? own : recentered(i, j));
          }
        }
      }
    }
  }

  whileReading(source, () => {
    if (x.length < LEAST_FOR_ENGINE || !fillByEngine()) fillByBands();
  });
}

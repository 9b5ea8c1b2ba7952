/** The sums of every pair of a table's columns: one pass for the means, then one for each pair of panels. */
import { apply, constantOf, type Expression } from '../../core/lazy/expression.js';
import type { Operation } from '../../core/lazy/operation.js';
import { isnan, logicalNot, where } from '../../kernels/elements/selection.js';
import { meanFold } from '../../kernels/folds/sum.js';
import {
  isWellCentred,
  noSums,
  type PairSums,
  recentredSums,
} from '../../kernels/matrices/pair.js';
import { expressionOf, type Input } from '../read/input.js';
import { readerOf } from '../read/reader.js';
import { expressionsOf, mayBeNaN } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';
import { foldLanes } from '../reduce/fold-lanes.js';
import { holdsAnywhere } from '../reduce/folds/anywhere.js';
import { offsetsOf, panelsOf, type Table } from './panels.js';

type Visit = (i: number, j: number, sums: PairSums) => void;

/** The planes of a block: deviations, and with gaps the presence of each number and the squares. */
const [DEVIATIONS, PRESENCE, SQUARES] = [0, 1, 2];
/** The planes whose products are `xy`, and with gaps `n`, `x`, `y`, `xx` and `yy`. */
const PRODUCTS = [
  [DEVIATIONS, DEVIATIONS],
  [PRESENCE, PRESENCE],
  [DEVIATIONS, PRESENCE],
  [PRESENCE, DEVIATIONS],
  [SQUARES, PRESENCE],
  [PRESENCE, SQUARES],
];

/** With `gaps`, a pair has the rows in which neither value is NaN. */
function walkPanels(table: Table, centres: Float64Array, gaps: boolean, visit: Visit): void {
  const products = gaps ? PRODUCTS : PRODUCTS.slice(0, 1);
  // The room holds for each side three planes, its centres and its sums, and then the matrices.
  const sideSize = (width: number, planeSize: number): number => 3 * planeSize + 2 * width;
  const { kernels, memory, width, height, room, planeSize, read } = panelsOf(
    table,
    (width, planeSize) => 2 * sideSize(width, planeSize) + products.length * width * width,
  );
  const matrices = room + 2 * sideSize(width, planeSize);
  const area = width * width;
  const [rowCount, columnCount] = [table.rows.size, table.columns.size];
  const squares = new Float64Array(columnCount);
  const sums = noSums();

  function sideOf(number: number, first: number) {
    const plane = room + number * sideSize(width, planeSize);
    const count = Math.min(width, columnCount - first);
    const [centresAt, sumsAt] = [plane + 3 * planeSize, plane + 3 * planeSize + width];
    memory.set(centres.subarray(first, first + count), centresAt);
    memory.fill(0, sumsAt, sumsAt + width);
    const pack = (row: number, rows: number): void =>
      kernels.pack(...read(row, rows, first, count), rows, count, centresAt, sumsAt, plane, gaps);
    return { plane, count, sumsAt, pack };
  }

  function walkPair(firstA: number, firstB: number): void {
    const isOne = firstA === firstB;
    const a = sideOf(0, firstA);
    const b = isOne ? a : sideOf(1, firstB);
    memory.fill(0, matrices, matrices + products.length * area);
    for (let row = 0; row < rowCount; row += height) {
      const rows = Math.min(height, rowCount - row);
      a.pack(row, rows);
      if (!isOne) b.pack(row, rows);
      for (const [k, [ofA, ofB]] of products.entries()) {
        const [left, right] = [a.plane + ofA * planeSize, b.plane + ofB * planeSize];
        kernels.multiply(left, a.count, right, b.count, rows, matrices + k * area, width, isOne);
      }
    }
    for (let i = 0; isOne && i < a.count; i++)
      squares[firstA + i] = memory[matrices + i * width + i];
    for (let i = 0; i < a.count; i++) {
      for (let j = isOne ? i : 0; j < b.count; j++) {
        const at = matrices + i * width + j;
        sums.xy = memory[at];
        sums.n = gaps ? memory[at + area] : rowCount;
        sums.x = memory[gaps ? at + 2 * area : a.sumsAt + i];
        sums.y = memory[gaps ? at + 3 * area : b.sumsAt + j];
        sums.xx = gaps ? memory[at + 4 * area] : squares[firstA + i];
        sums.yy = gaps ? memory[at + 5 * area] : squares[firstB + j];
        visit(firstA + i, firstB + j, sums);
      }
    }
  }

  // A panel meets itself before it meets those before it, so that its squares are known.
  for (let second = 0; second < columnCount; second += width)
    for (let first = second; first >= 0; first -= width) walkPair(first, second);
}

/** Makes a function for the sums of one pair by itself, about the means of the rows that it shares. */
function recentrer(table: Table): (i: number, j: number) => PairSums {
  const { size, strides } = table.rows;
  const read = readerOf(table.source, table.selection).read;
  const [xs, ys] = [0, 1].map(() => new Float64Array(Math.min(size, 256)));
  return (i, j) =>
    recentredSums((visit) => {
      for (let row = 0; row < size; row += xs.length) {
        const n = Math.min(xs.length, size - row);
        read(n, strides, offsetsOf(table, row, i), xs, 0);
        read(n, strides, offsetsOf(table, row, j), ys, 0);
        visit(xs, ys, n);
      }
    });
}

/** NaN marks a gap, so with a mask a NaN that takes part is read as infinity, which spoils a pair as well. */
function elementsOf({ x, mask, skipNaN }: Call): Expression {
  const value = expressionOf(x);
  if (!mask || skipNaN || !mayBeNaN(value)) return value;
  return apply(where, [apply(isnan, [value], 'bool'), constantOf(Infinity), value], 'float64');
}

/** Whether any element is masked or skipped. */
function hasGaps({ caller, x, mask, skipNaN }: Call): boolean {
  const holds = (operation: Operation, input: Input): boolean =>
    holdsAnywhere(caller, input.shape, apply(operation, [expressionOf(input)], 'bool'));
  return (mask !== undefined && holds(logicalNot, mask)) || (skipNaN && holds(isnan, x));
}

/** Visits each pair of the call's lanes once, with `i` no greater than `j`. The sums are reused. */
export function walkPairs(call: Call, visit: Visit): void {
  const { caller, x, dims, kept, mask } = call;
  const selection = { values: [elementsOf(call)], mask: mask && expressionOf(mask) };
  const source = sourceOf(caller, x.shape, expressionsOf(selection));
  const [rows, columns] = [dims[0], kept[0]].map((dim) => ({
    size: x.shape[dim],
    strides: source.leaves.map(({ strides }) => strides[dim]),
  }));
  const table = { source, selection, rows, columns };
  const gaps = hasGaps(call);
  const centres = foldLanes(meanFold, call);
  const recentre = recentrer(table);
  // The rows that a pair shares can lie far from the mean of a whole column.
  whileReading(source, () =>
    walkPanels(table, centres, gaps, (i, j, sums) =>
      visit(i, j, !gaps || isWellCentred(sums) ? sums : recentre(i, j)),
    ),
  );
}

/** The plain way to the sums of pairs of columns. */
import { apply, constantOf, type Expression } from '../../core/lazy/expression.js';
import { isnan, where } from '../../kernels/elements/selection.js';
import { addRows, noSums, type PairSums, type Stretch } from '../../kernels/matrices/pair.js';
import { readerOf } from '../read/reader.js';
import { mayBeNaN } from '../read/selection.js';
import { moved, type Source } from '../read/source.js';
import type { Call } from '../reduce/definition.js';

/** A sum runs over no more rows than this before it joins the total, which bounds its error. */
const DEEPEST = 256;

/** A column by its number, and what its deviations are taken from. */
export interface Variable {
  readonly column: number;
  readonly centre: number;
}

/** A gap is read as NaN, so with a mask a NaN that takes part is read as infinity, which spoils a pair as well. */
function elementsOf(value: Expression, { mask, skipNaN }: Call): Expression {
  if (!mask || skipNaN || !mayBeNaN(value)) return value;
  return apply(where, [apply(isnan, [value], 'bool'), constantOf(Infinity), value], 'float64');
}

/** Makes a function that gives the sums of each of `firsts` with each of `seconds`, but none below the diagonal. */
export function pairSummer(
  call: Call,
  source: Source,
  value: Expression,
  mask: Expression | undefined,
  gaps: boolean,
): (firsts: readonly Variable[], seconds: readonly Variable[]) => PairSums[][] {
  const { laneLength, dims, kept } = call;
  const { read } = readerOf(source, { values: [elementsOf(value, call)], mask });
  const offsets = source.leaves.map(({ offset }) => offset);
  const [down, right] = [dims[0], kept[0]].map((dim) =>
    source.leaves.map(({ strides }) => strides[dim]),
  );
  const buffers: Float64Array[] = [];

  function stretchOf(
    { column, centre }: Variable,
    row: number,
    rows: number,
    buffer: number,
  ): Stretch {
    buffers[buffer] ??= new Float64Array(Math.min(DEEPEST, laneLength));
    const values = buffers[buffer];
    read(rows, down, moved(moved(offsets, down, row), right, column), values, 0);
    return { values, centre };
  }

  return (firsts, seconds) => {
    const sums = firsts.map(() => seconds.map(noSums));
    for (let row = 0; row < laneLength; row += DEEPEST) {
      const rows = Math.min(DEEPEST, laneLength - row);
      const xs = firsts.map((first, i) => stretchOf(first, row, rows, 2 * i));
      const ys =
        seconds === firsts
          ? xs
          : seconds.map((second, j) => stretchOf(second, row, rows, 2 * j + 1));
      for (let i = 0; i < xs.length; i++)
        for (let j = seconds === firsts ? i : 0; j < ys.length; j++)
          addRows(sums[i][j], xs[i], ys[j], rows, gaps);
    }
    return sums;
  };
}

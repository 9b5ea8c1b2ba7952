/**
 * Weights are often the same along a line of a lane, as those of latitudes are along a map's rows.
 * Then the lines are summed without weights, and only their sums are weighed.
 */
import type { View } from '../../../core/copy.js';
import { leafOf } from '../../../core/lazy/expression.js';
import { allocate } from '../../../core/memory.js';
import { contiguousStrides, lengthOf } from '../../../core/shape.js';
import { writerOf } from '../../../core/transfer.js';
import type { Fold } from '../../../kernels/folds/fold.js';
import { sumFold } from '../../../kernels/folds/sum.js';
import type { Input } from '../../read/input.js';
import { selectionOf } from '../call.js';
import type { Call, Routine } from '../definition.js';
import { routineOf } from '../routines.js';
import type { BoundFold } from './backend.js';
import type { Geometry } from './plan.js';
import { columnStorerOf } from './store-column.js';
import { routeOfBlocks, walkBlocks } from './walk-blocks.js';

/** The sums of the lines are held all at once, so lines have to be long, or fairly long and few. */
const LONG = 256;
const FAIRLY_LONG = 16;
const FEW = 65536;

/** The walk that sums the lines, if they are worth it. */
function linesOf(call: Call): [Geometry, BoundFold[]] | undefined {
  const { caller, x } = call;
  const { shape } = call.weights as Input;
  const dims = call.dims.filter((dim) => (shape.at(dim - x.ndims) ?? 1) === 1);
  const length = lengthOf(dims.map((dim) => x.shape[dim]));
  if (length < (x.length / length > FEW ? LONG : FAIRLY_LONG) || x.length === 0) return undefined;
  const kept = [...x.shape.keys()].filter((dim) => !dims.includes(dim));
  const selection = selectionOf(call);
  const values = selection.values.slice(0, 1);
  return [{ caller, x, dims, kept }, [{ fold: sumFold, selection: { ...selection, values } }]];
}

/** Gives false, with nothing stored, where the sum of a line is infinite. It may have overflowed. */
function fillByLines(
  fold: Fold,
  call: Call,
  result: View,
  lines: Geometry,
  terms: BoundFold[],
): boolean {
  const { caller, x, dims, kept } = call;
  const shape = x.shape.map((size, dim) => (lines.dims.includes(dim) ? 1 : size));
  const length = lengthOf(shape);
  const columns = [0, 1].map(() => allocate(caller, 'float64', length));
  const [writeCounts, writeSums] = columns.map((data) => writerOf(caller, 'float64', data));
  walkBlocks(lines, terms, (state, lanes, first, step) => {
    writeCounts(lanes, state[0], 0, first, step);
    writeSums(lanes, sumFold.finish(state, lanes), 0, first, step);
  });
  if (columns[1].includes(Infinity) || columns[1].includes(-Infinity)) return false;

  const layout = { shape, strides: contiguousStrides(shape, x.order), offset: 0 };
  const [counts, sums] = columns.map((data) => leafOf({ ...layout, dtype: 'float64', data }));
  const weights = selectionOf(call).values[1];
  // A masked line may have any weight, even NaN.
  const mask = call.mask && counts;
  const store = columnStorerOf(caller, result);
  walkBlocks(
    { caller, x: { shape, order: x.order, length }, dims, kept },
    [counts, sums].map((value) => ({ fold, selection: { values: [value, weights], mask } })),
    ([, weight, , , sum, scaled], lanes, first, step) =>
      store(fold.finish([weight, sum, scaled], lanes), lanes, first, step),
  );
  return true;
}

/** The fold, which is that of a weighted mean, with that short cut for whole calls. */
export function weighingLines(fold: Fold): Fold & Routine {
  const plain = routineOf(fold);
  return {
    ...fold,
    fill(call, result) {
      const lines = linesOf(call);
      if (!(lines && fillByLines(fold, call, result, ...lines))) plain.fill(call, result);
    },
    route(call) {
      const lines = linesOf(call);
      return lines ? routeOfBlocks(...lines) : plain.route(call);
    },
  };
}

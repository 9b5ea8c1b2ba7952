import {
  type Check,
  checkDtype,
  checkFinite,
  checkFunction,
  checkList,
  checkNoMore,
  numberCheck,
} from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { showShape, wrongValue } from '../../core/errors.js';
import type { ArrayOrLazy, ItemOf } from '../../core/input.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import { slotsOfElements } from '../../dispatch/bins/digitize.js';
import { type Edges, evenEdges, MOST_BINS, toEdges } from '../../dispatch/bins/edges.js';
import { fillCounts } from '../../dispatch/bins/histogram.js';
import { later } from '../../dispatch/options.js';
import { toInput } from '../../dispatch/read/input.js';
import { definitionWith, resolveCall } from '../../dispatch/reduce/call.js';
import { weighed } from '../../dispatch/reduce/run.js';
import { produce } from '../../dispatch/result.js';
import type { DtypeOption, ReduceOptions, WeightOptions } from '../types.js';

/** The options of `histogram`. */
export interface HistogramOptions<Item = unknown>
  extends Pick<ReduceOptions<Item>, 'dim' | 'dims' | 'where' | 'accessor'>,
    WeightOptions {
  /** A number of equal bins, 10 by default, or the edges in ascending order. */
  bins?: number | ArrayOrLazy | undefined;
  /** The first and the last edge of equal bins. By default, the least and the greatest value. */
  range?: readonly number[] | undefined;
}

/** What `histogram` gives. */
export interface Histogram<D extends DType = 'int32' | 'float64'> {
  /** The dimensions that are kept, and then the bins. */
  counts: NDArray<D>;
  /** One more than there are bins. */
  edges: NDArray<'float64'>;
}

const MOST_COUNTS = 2 ** 30;
const BINS = 'a whole number from 1 to 2^24, or an array of two or more edges';

const checkBins: Check<number | Edges> = (caller, name, value) => {
  const isCount = (bins: number): boolean =>
    Number.isInteger(bins) && bins > 0 && bins <= MOST_BINS;
  if (typeof value === 'number') return numberCheck(BINS, isCount)(caller, name, value);
  const edges = toEdges(caller, name, value, BINS);
  if (edges.floats.length < 2) throw wrongValue(caller, name, BINS, value);
  return edges;
};

const checkRange: Check<number[]> = (caller, name, value) => {
  const range = checkList(caller, name, value, (_caller, _name, end) =>
    checkFinite(caller, 'each end of range', end),
  );
  if (range.length === 2 && range[0] <= range[1]) return range;
  throw wrongValue(caller, name, '[low, high], with low no greater than high', value);
};

const CHECKS = {
  bins: checkBins,
  range: checkRange,
  dims: later,
  dim: later,
  weights: later,
  where: later,
  accessor: checkFunction,
  dtype: checkDtype,
};
const DEFINITION = /* @__PURE__ */ definitionWith(
  { name: 'histogram', output: 'int32', numeric: true, defaults: { skipNaN: true } },
  CHECKS,
);

/**
 * How many values fall in each bin, or with `weights` their total weight. The edges and the bins are
 * NumPy's: a bin includes its lower edge, and the last one its upper edge too. NaN is in none.
 *
 * @example
 * const { counts, edges } = histogram([1, 2, 2, 3, NaN], { bins: 2 });
 * counts.toArray(); // => [1, 3]
 * edges.toArray(); // => [1, 2, 3]
 * @throws {RangeError} For edges that do not ascend, too many bins, a bad weight, or an infinite value
 * where the range is not given.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export function histogram<
  X extends ArrayOrLazy,
  D extends DType = never,
  Weights extends ArrayOrLazy | undefined = undefined,
>(
  x: X,
  options?: HistogramOptions<ItemOf<X>> & DtypeOption<D> & { weights?: Weights },
): NoInfer<Histogram<[D] extends [never] ? (Weights extends undefined ? 'int32' : 'float64') : D>>;
export function histogram(...given: unknown[]): Histogram<DType> {
  const checked = resolveCall(DEFINITION, given, false);
  const { caller, x, keptShape, weights, options } = checked;
  const bins = (options.bins ?? 10) as number | Edges;
  const shape = [...keptShape, typeof bins === 'number' ? bins : bins.floats.length - 1];
  if (lengthOf(shape) > MOST_COUNTS)
    throw new RangeError(
      `${caller}: counts must have at most 2^30 elements; got the shape ${showShape(shape)}`,
    );
  const call = weighed(checked);
  const range = options.range as number[] | undefined;
  const edges = typeof bins === 'number' ? evenEdges(call, bins, range) : bins;
  const resultDtype = (options.dtype as DType) ?? (weights ? 'float64' : 'int32');
  return {
    counts: produce({ caller, shape, resultDtype }, 'float64', x.order, (result) =>
      fillCounts(call, edges, result),
    ),
    edges: wrap('float64', edges.floats, [edges.floats.length], 'row-major'),
  };
}

/**
 * The bin of each element, for use as labels: `i` where `edges[i - 1] <= x < edges[i]`. As in NumPy, that
 * is 0 below the first edge, and `edges.length` from the last one on and for NaN.
 *
 * @example
 * digitize([-1, 0, 5, 10], [0, 10]).toArray(); // => [0, 1, 1, 2]
 * @throws {RangeError} If the edges do not ascend, or are not one-dimensional.
 * @throws {TypeError} If `edges` is no array, or for a string or object among the elements.
 */
export function digitize(x: ArrayOrLazy, edges: ArrayOrLazy): NDArray<'int32'>;
export function digitize(x: unknown, edges: unknown, ...extra: unknown[]): NDArray {
  const input = toInput('digitize', 'x', x);
  const checked = toEdges('digitize', 'edges', edges, 'an array of numbers that ascend');
  checkNoMore('digitize', extra);
  return slotsOfElements('digitize', input, checked);
}

import { checkIndex, checkOptions } from '../../core/checks.js';
import { stretchOf, type View } from '../../core/copy.js';
import { wrongKind } from '../../core/errors.js';
import {
  type ArrayOrLazy,
  type DTypeOf,
  type ItemOf,
  isArrayInput,
  toNDArray,
} from '../../core/input.js';
import { leafOf, substituter } from '../../core/lazy/expression.js';
import type { LazyArray } from '../../core/lazy/lazy-array.js';
import { sourceOf, whileReading } from '../../core/lazy/source.js';
import { checkPlainArrays } from '../../core/limits.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import { withoutRepeats } from '../../core/overlap.js';
import { checkShape, lengthOf, type Shape } from '../../core/shape.js';
import { broadcast } from '../../core/views.js';
import { allocateUncleared } from '../../dispatch/destination.js';
import { evaluateInto } from '../../dispatch/elements/evaluate.js';
import { takeSlices } from '../../dispatch/elements/take.js';
import { checkHasDims, later } from '../../dispatch/options.js';
import { toInput } from '../../dispatch/read/input.js';
import { produce } from '../../dispatch/result.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';

const CALLER = 'take';
/** About how many elements of each operand of a lazy array are held at once. */
const BATCH = 65536;

/** The indices in row-major order, none negative. */
function positionsOf(indices: NDArray, size: number): Float64Array {
  const positions = allocateUncleared(CALLER, 'float64', indices.length) as Float64Array;
  const check = (index: unknown): number =>
    checkIndex(CALLER, 'each index', typeof index === 'bigint' ? Number(index) : index, size);
  if (
    indices.dtype === 'generic' ||
    indices.dtype === 'bool' ||
    indices.length < LEAST_FOR_ENGINE
  ) {
    let i = 0;
    for (const index of indices) positions[i++] = check(index);
    return positions;
  }
  evaluateInto(CALLER, leafOf(indices), wrap('float64', positions, indices.shape, 'row-major'));
  for (let i = 0; i < positions.length; i++) {
    const index = positions[i];
    if (!(index >= 0 && index < size && Number.isInteger(index))) positions[i] = check(index);
  }
  return positions;
}

/** Takes from the operands and computes afterwards, so the elements that are not wanted cost nothing. */
function takeLazily(x: LazyArray, dim: number, positions: Float64Array): NDArray {
  const { dtype, expression, order } = x;
  const shape = x.shape.with(dim, positions.length);
  const step = Math.ceil(BATCH / lengthOf(shape.with(dim, 1)));
  const fill = (result: View): void => {
    for (let start = 0; start < positions.length; start += step) {
      const batch = positions.subarray(start, start + step);
      const gathered = substituter((end) => {
        if (end.kind !== 'leaf') return end;
        const own = { ...end, ...withoutRepeats(broadcast(CALLER, 'x', end, x.shape)) };
        return leafOf(own.strides[dim] === 0 ? own : takeSlices(CALLER, own, dim, batch));
      });
      evaluateInto(CALLER, gathered(expression), stretchOf(result, dim, start, batch.length));
    }
  };
  return whileReading(sourceOf(CALLER, x.shape, [expression]), () =>
    produce({ caller: CALLER, shape, resultDtype: dtype }, dtype, order, fill),
  );
}

/**
 * A copy of the slices of `x` at `indices` along `dim` (default 0). A negative index counts from the
 * end. The dimensions of `indices` take the place of `dim`, so a single index drops it.
 *
 * @example
 * take([[1, 2], [3, 4], [5, 6]], [2, 0]).toArray(); // => [[5, 6], [1, 2]]
 * take([[1, 2], [3, 4]], -1, { dim: 1 }).toArray(); // => [2, 4]
 * @throws {RangeError} For an index that is fractional or out of range, or a `dim` that `x` lacks.
 * @throws {TypeError} If `x` is zero-dimensional, or an index is not a number. A mask is not indices.
 */
export function take<X extends ArrayOrLazy>(
  x: X,
  indices: ArrayOrLazy | number | bigint,
  options?: { dim?: number | undefined },
): NDArray<DTypeOf<X>, ItemOf<X>>;
export function take(x: unknown, indices: unknown, options?: unknown): NDArray {
  const input = toInput(CALLER, 'x', x);
  checkHasDims(CALLER, input);
  const given = checkOptions(CALLER, options, { dim: later });
  const dim = checkIndex(CALLER, 'dim', given.dim === undefined ? 0 : given.dim, input.ndims);
  const isBare = typeof indices === 'number' || typeof indices === 'bigint';
  if (!isBare && !isArrayInput(indices))
    throw wrongKind(CALLER, 'indices', 'an integer or an array of them', indices);
  const list = toInput(CALLER, 'indices', isBare ? [indices] : indices);
  const own: Shape = isBare ? [] : list.shape;
  const shape = checkShape(CALLER, 'the result', input.shape.toSpliced(dim, 1, ...own));
  if (input.dtype === 'generic')
    checkPlainArrays(CALLER, 'the result', [lengthOf(shape)], 'generic');
  const positions = positionsOf(toNDArray(CALLER, 'indices', list), input.shape[dim]);
  const gathered =
    input instanceof NDArray
      ? takeSlices(CALLER, input, dim, positions)
      : takeLazily(input, dim, positions);
  return own.length === 1 ? gathered : gathered.reshape(shape);
}

import { checkAttached } from '../../core/buffers.js';
import { checkBoolean, checkFunction, checkString } from '../../core/checks.js';
import { wrongValue } from '../../core/errors.js';
import type { NDArray } from '../../core/ndarray.js';
import * as engine from '../reductions/variance.js';
import { checkSize, isArrayLike, readOptions } from './checks.js';
import { matrixOf, vectorOf } from './input.js';
import { converted, dtypeNamed } from './output.js';
import type { Accessor, DTypeName, DTypeNamed, Matrix, Reading, Trailing } from './types.js';

/** The options of `variance`. */
export interface VarianceOptions<Item = number, Name extends DTypeName = DTypeName> {
  /** For a list only. */
  accessor?: Accessor<Item>;
  /** Divide by `n`, not by `n - 1`. */
  bias?: boolean;
  /** For a matrix, counted from 1: 2 (the default) gives a result for each row, 1 for each column. */
  dim?: number;
  /** The dtype of a matrix result; `float64` by default. */
  dtype?: Name;
}

function varianceOfAll(x: NDArray, correction: number): number | null {
  if (x.length === 0) return null;
  // A single value goes through the engine too, which refuses one that is not a number.
  const result = engine.variance(x, { correction, dtype: 'float64' }).get();
  return x.length === 1 ? 0 : result;
}

/**
 * The variance of a list, or of each row or column of a matrix: `null` when empty, 0 for one value.
 * A matrix of one row or one column counts as a list. Replaces compute-variance.
 *
 * @example
 * variance([1, 3, 5]); // => 4
 * variance([2, 6], { bias: true }); // => 4
 * @throws {Error} For an unknown `dtype`.
 * @throws {RangeError} If `dim` is above 2.
 * @throws {TypeError} For an argument or option of the wrong kind, or a string among the values.
 */
export function variance<Name extends DTypeName = 'float64'>(
  x: Matrix,
  ...options: Trailing<VarianceOptions<never, Name>>
): NDArray<DTypeNamed<Name>, number> | number | null;
export function variance<Item = number>(
  x: ArrayLike<Item>,
  ...options: Reading<Item, VarianceOptions<Item>>
): number | null;
export function variance(x: unknown, ...options: unknown[]): NDArray | number | null {
  const caller = 'variance';
  const checks = {
    accessor: checkFunction,
    bias: checkBoolean,
    dim: checkSize,
    dtype: checkString,
  };
  const { accessor, bias, dim = 2, dtype: name } = readOptions(caller, options, checks);
  const correction = bias ? 0 : 1;
  if (isArrayLike(x)) {
    checkAttached(caller, 'x', x);
    return varianceOfAll(vectorOf(x, accessor), correction);
  }
  const matrix = matrixOf(caller, x, 'an array or a matrix');
  if (matrix.shape.includes(1)) return varianceOfAll(matrix, correction);
  if (dim > 2) throw wrongValue(caller, 'dim', '1 or 2', dim);
  const dtype = dtypeNamed(caller, name);
  if (matrix.length === 0) return null;
  const settings = { dim: dim - 1, keepdims: true, correction, dtype: 'float64' } as const;
  return converted(caller, engine.variance(matrix, settings), dtype);
}

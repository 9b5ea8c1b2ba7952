/** From the originals' arguments to the engine's arrays. */
import type { Callback } from '../../core/checks.js';
import { type Data, dtypeOfData } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { toNDArray } from '../../core/input.js';
import { isForeign } from '../../core/interop/foreign.js';
import { type NDArray, wrap } from '../../core/ndarray.js';

/** One dimension, even where the elements are arrays. The accessor sees each once, in order. */
export function vectorOf(list: ArrayLike<unknown>, accessor?: Callback): NDArray {
  const dtype = dtypeOfData(list);
  if (dtype && !accessor) return wrap(dtype, list as Data, [list.length], 'row-major');
  const values: unknown[] = [];
  for (let i = 0; i < list.length; i++) values.push(accessor ? accessor(list[i], i) : list[i]);
  return vectorOf(values);
}

/** A view of `x`, which is known not to be a list. `takes` says what else the caller accepts. */
export function matrixOf(caller: string, x: unknown, takes: string): NDArray {
  const matrix = isForeign(x) ? toNDArray(caller, 'x', x) : undefined;
  if (matrix?.ndims === 2) return matrix;
  throw wrongKind(caller, 'x', takes, x);
}

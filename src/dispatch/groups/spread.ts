/** Gives each position the result of its group. */
import { copyInto } from '../../core/copy.js';
import { isFloat } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { checkShape, isContiguous, lengthOf, type Shape } from '../../core/shape.js';
import { allocateUncleared } from '../destination.js';
import { viewOf } from '../read/input.js';
import type { Grouping } from './grouping.js';
import { takenCopy } from './taken.js';

/** A view of a copy of `values`, which has NaN where the index -1 along `dim` leads. */
function afterNaN(caller: string, values: NDArray, dim: number): NDArray {
  const dtype = isFloat(values.dtype) || values.dtype === 'generic' ? values.dtype : 'float64';
  // One more follows, so that the view has a step along `dim` even with one group or none.
  const shape = values.shape.with(dim, Math.max(3, values.shape[dim] + 1));
  const data = allocate(caller, dtype, lengthOf(shape)).fill(NaN);
  const padded = wrap(dtype, data, shape, values.order);
  const before = Array(dim).fill(null);
  copyInto(caller, values, padded.slice(...before, [1, 1 + values.shape[dim]]));
  return padded.slice(...before, [1, null]);
}

/** `values` has the groups along `dim`, and the result has dimensions of `labelShape` in their place. */
export function spread(
  caller: string,
  { codes, count, complete }: Grouping,
  labelShape: Shape,
  values: NDArray,
  dim: number,
): NDArray {
  if (values.shape[dim] !== count)
    throw wrongValue(
      caller,
      'values',
      `${count} long in dimension ${dim}, one for each group`,
      values,
    );
  const shape = checkShape(caller, 'the result', values.shape.toSpliced(dim, 1, ...labelShape));
  const source = complete ? values : afterNaN(caller, values, dim);
  const taking = { caller, dims: [dim], positions: codes };
  const flat = takenCopy(source, source.shape, taking, allocateUncleared);
  const result = viewOf(flat, flat.shape, ({ strides, offset }) => {
    const steps = labelShape.map((_, i) => strides[dim] * lengthOf(labelShape.slice(i + 1)));
    return { shape, strides: strides.toSpliced(dim, 1, ...steps), offset };
  }) as NDArray;
  const isOwn = result.data !== source.data && isContiguous(shape, result.strides, result.order);
  return isOwn ? result : result.copy();
}

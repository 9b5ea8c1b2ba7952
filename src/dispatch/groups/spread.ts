/** Gives each position the result of its group. */

import { copyInto } from '../../core/copy.js';
import type { FloatDType, TypedArray } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { checkShape, isContiguous, lengthOf, type Shape } from '../../core/shape.js';
import { runSpread } from '../../kernels/engine/groups.js';
import { allocateUncleared } from '../destination.js';
import { viewOf } from '../read/input.js';
import { gatheredCopy } from './gather.js';
import type { Grouping } from './grouping.js';

function dtypeWithNaN({ dtype }: NDArray): FloatDType | 'generic' {
  return dtype === 'float32' || dtype === 'generic' ? dtype : 'float64';
}

/** An engine spreads one result for each group. Rows of them are copied as fast without it. */
function spreadFast(
  caller: string,
  grouping: Grouping,
  values: NDArray,
  shape: Shape,
): NDArray | undefined {
  const { codes, count, complete } = grouping;
  if (values.ndims > 1 || values.dtype === 'generic' || codes.length <= count) return undefined;
  const dtype = complete ? values.dtype : dtypeWithNaN(values);
  const table = allocate(caller, dtype, count + 1) as TypedArray;
  copyInto(caller, values, wrap(dtype, table.subarray(0, count), [count], 'row-major'));
  if (!complete) (table as Float64Array)[count] = NaN;
  const data = allocateUncleared(caller, dtype, codes.length) as TypedArray;
  if (!runSpread(caller, grouping, table, data)) return undefined;
  return wrap(dtype, data, shape, 'row-major');
}

/** A view of a copy of `values`, which has NaN where the index -1 along `dim` leads. */
function afterNaN(caller: string, values: NDArray, dim: number): NDArray {
  const dtype = dtypeWithNaN(values);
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
  grouping: Grouping,
  labelShape: Shape,
  values: NDArray,
  dim: number,
): NDArray {
  const { codes, count, complete } = grouping;
  if (values.shape[dim] !== count)
    throw wrongValue(
      caller,
      'values',
      `${count} long in dimension ${dim}, one for each group`,
      values,
    );
  const shape = checkShape(caller, 'the result', values.shape.toSpliced(dim, 1, ...labelShape));
  const fast = values.order === 'row-major' && spreadFast(caller, grouping, values, shape);
  if (fast) return fast;
  const source = complete ? values : afterNaN(caller, values, dim);
  const gathering = { caller, dims: [dim], positions: codes };
  const flat = gatheredCopy(source, source.shape, gathering, allocateUncleared);
  const result = viewOf(flat, flat.shape, ({ strides, offset }) => {
    const steps = labelShape.map((_, i) => strides[dim] * lengthOf(labelShape.slice(i + 1)));
    return { shape, strides: strides.toSpliced(dim, 1, ...steps), offset };
  }) as NDArray;
  const isOwn = result.data !== source.data && isContiguous(shape, result.strides, result.order);
  return isOwn ? result : result.copy();
}

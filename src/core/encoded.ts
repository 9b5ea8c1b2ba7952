/** Arrays whose elements lie in no one typed array of their dtype. Drivers read them as lazy arrays. */
import { addresser } from './axes.js';
import type { Data, DType } from './dtypes.js';
import { float16Of } from './interop/float16.js';
import { type Column, isColumn, type Leaf } from './lazy/expression.js';
import { checkPlainArrays } from './limits.js';
import { allocate } from './memory.js';
import { copyOf, NDArray, wrap } from './ndarray.js';
import { lengthOf, type Order } from './shape.js';

/** A column fills its shape in row-major order. */
export interface Encoded extends Omit<Leaf, 'kind'> {
  readonly order: Order;
  /** What the data stand for, if not for themselves: the same numbers in float64, or the bits of float16. */
  readonly meaning?: 'float64' | 'float16' | undefined;
}

/** All the elements of a column. */
export function readColumn(caller: string, dtype: DType, column: Column): Data {
  // Each element may be a bigint or a short string, which takes room of its own.
  if (dtype === 'generic') checkPlainArrays(caller, 'the copy', [column.length], 'int64');
  const data = allocate(caller, dtype, column.length);
  column.copy(0, column.length, data, 0);
  return data;
}

/** A row-major copy of `x`, by default in the dtype that its users see. */
export function store(caller: string, x: Encoded, dtype?: DType): NDArray {
  const { shape, meaning } = x;
  const data = isColumn(x.data) ? readColumn(caller, x.dtype, x.data) : x.data;
  let stored: NDArray = new NDArray(x.dtype, data, shape, x.strides, x.offset, 'row-major');
  if (meaning === 'float16') {
    const addressOf = addresser(x);
    const floats = allocate(caller, 'float32', lengthOf(shape));
    for (let i = 0; i < floats.length; i++) floats[i] = float16Of(data[addressOf(i)] as number);
    stored = wrap('float32', floats, shape, 'row-major');
  }
  const wanted = dtype ?? (meaning === 'float64' ? meaning : stored.dtype);
  return wanted === stored.dtype ? stored : copyOf(caller, stored, wanted, 'row-major');
}

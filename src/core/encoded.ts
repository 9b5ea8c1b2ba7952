/** Arrays whose elements lie in no one typed array of their dtype, and are read through a `Column`. */
import type { Data, DType } from './dtypes.js';
import type { Column } from './lazy/expression.js';
import { checkPlainArrays } from './limits.js';
import { allocateResident } from './memory.js';
import { copyOf, NDArray } from './ndarray.js';
import type { Layout, Order } from './shape.js';

export interface Encoded extends Layout {
  /** The dtype that the column writes. */
  readonly dtype: DType;
  readonly data: Column;
  readonly order: Order;
  /** Its users see float64, whatever the column writes. */
  readonly widens?: boolean;
}

/** All the elements of a column. */
export function readColumn(caller: string, dtype: DType, column: Column): Data {
  if (dtype === 'generic') checkPlainArrays(caller, 'the copy', [column.length], 'int64');
  const data = allocateResident(caller, dtype, column.length);
  column.copy(0, column.length, data, 0);
  return data;
}

/** A copy of `x` that is stored, by default in the dtype that its users see. */
export function store(caller: string, x: Encoded, dtype = x.widens ? 'float64' : x.dtype): NDArray {
  const data = readColumn(caller, x.dtype, x.data);
  const stored = new NDArray(x.dtype, data, x.shape, x.strides, x.offset, x.order);
  return dtype === x.dtype ? stored : copyOf(caller, stored, dtype, x.order);
}

import { dtypeOfData, holdsNumbers, type NumberArray } from '../../core/dtypes.js';
import type { Operation } from '../../core/lazy/operation.js';
import { allocate } from '../../core/memory.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import { type Shape, sameShape } from '../../core/shape.js';
import { readers } from '../../core/transfer.js';
import { nearFloat32 } from './operands.js';

/** Up to here, one JavaScript loop takes less time than making an expression and its plan. */
const LONGEST = 1024;

/** For up to three operands, and the result. */
let scratch: Float64Array[] | undefined;

/**
 * The operation on a few contiguous numbers: row-major arrays of one shape, and bare numbers. Gives
 * `undefined` for any other operands.
 */
export function applyToSmall(operation: Operation, given: readonly unknown[]): NDArray | undefined {
  const { name, result, conditions = 0 } = operation;
  if (result === 'same') return undefined;
  scratch ??= Array.from({ length: 4 }, () => new Float64Array(LONGEST));
  let shape: Shape | undefined;
  let [n, singles, others] = [0, 0, 0];
  for (let i = 0; i < given.length; i++) {
    const x = given[i];
    if (typeof x === 'number') continue;
    const view = x instanceof NDArray ? x : undefined;
    const data = (view?.data ?? x) as NumberArray;
    const dtype = view?.dtype ?? dtypeOfData(data);
    if (!dtype || !holdsNumbers(dtype)) return undefined;
    if (view && !(view.order === 'row-major' && view.flags.ROW_MAJOR_CONTIGUOUS)) return undefined;
    const own = view?.shape ?? [data.length];
    const offset = view?.offset ?? 0;
    n = view?.length ?? data.length;
    if (!n || n > LONGEST || offset + n > data.length || (shape && !sameShape(shape, own)))
      return undefined;
    shape = own;
    if (i >= conditions && dtype === 'float32') singles++;
    else if (i >= conditions) others++;
    readers[dtype as 'int8'](n, data, 1, offset, scratch[i], 0);
  }
  if (!shape) return undefined;
  for (let i = 0; i < given.length; i++) {
    const x = given[i];
    if (typeof x === 'number') scratch[i].fill(result && singles ? nearFloat32(x) : x, 0, n);
  }
  const dtype = result ?? (singles && !others ? 'float32' : 'float64');
  const data = allocate(name, dtype, n);
  const to = dtype === 'float64' ? (data as Float64Array) : scratch[3];
  operation.loop?.(n, to, scratch, dtype === 'float32');
  if (to !== data) data.set(to.subarray(0, n));
  return wrap(dtype, data, shape, 'row-major');
}

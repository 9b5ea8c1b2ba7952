import { copyInto, type View } from '../core/copy.js';
import { type DType, isBig } from '../core/dtypes.js';
import { BIGINT_BYTES, checkHeap } from '../core/limits.js';
import { type Allocator, allocate } from '../core/memory.js';
import { create, type NDArray } from '../core/ndarray.js';
import { lengthOf, type Order, type Shape } from '../core/shape.js';

/** What a result is to be. */
export interface Target {
  readonly caller: string;
  readonly shape: Shape;
  readonly resultDtype: DType;
  readonly out?: NDArray | undefined;
}

/**
 * Has `fill` compute a result into a new contiguous buffer, and only then touches `out`. So a call
 * that throws leaves `out` as it was, and `out` may overlap the input. `natural` is the dtype that
 * the result would have if the caller named none.
 */
export function produce(
  { caller, shape, resultDtype, out }: Target,
  natural: DType,
  order: Order,
  fill: (result: View) => void,
  allocator: Allocator = allocate,
): NDArray {
  // Kernels give booleans as 0 and 1, which a generic array is not to show.
  const dtype = natural === 'bool' && resultDtype === 'generic' ? natural : resultDtype;
  if (resultDtype === 'generic' && isBig(natural))
    checkHeap(caller, 'the result', lengthOf(shape) * BIGINT_BYTES);
  const result = create(caller, dtype, shape, order, allocator);
  if (result.length > 0) fill(result);
  if (!out) return dtype === resultDtype ? result : result.astype(resultDtype);
  copyInto(caller, result, out.checkIntact(caller, 'out'));
  return out;
}

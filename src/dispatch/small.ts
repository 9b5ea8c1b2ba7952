import { dtypeOfData, isFloat } from '../core/dtypes.js';
import { allocate } from '../core/memory.js';
import { NDArray, wrap } from '../core/ndarray.js';
import type { Floats, Fold } from '../kernels/fold.js';
import { LEAST_FOR_SIMD } from './backend-simd.js';
import { defaultDtype } from './call.js';
import type { Definition } from './definition.js';

const state = /* @__PURE__ */ [0, 0, 0, 0].map(() => new Float64Array(1));

/**
 * The whole of a few contiguous floats is one block, and planning it would take ten times as long
 * as the block does. Gives `undefined` for any other input.
 */
export function reduceSmall(
  { name, output, builtIn, defaults }: Definition,
  x: unknown,
): NDArray | undefined {
  const view = x instanceof NDArray ? x.checkIntact(name, 'x') : undefined;
  const data = (view?.data ?? x) as Floats;
  const dtype = dtypeOfData(data);
  if (!dtype || !isFloat(dtype) || view?.flags.ROW_MAJOR_CONTIGUOUS === false) return undefined;
  const laneLength = (view ?? data).length;
  if (laneLength === 0 || laneLength >= LEAST_FOR_SIMD) return undefined;
  const resultDtype = defaultDtype(output, dtype);
  const fold = builtIn?.({
    dtype,
    resultDtype,
    laneLength,
    args: [],
    options: defaults ?? {},
  }) as Fold;
  const result = allocate(name, resultDtype, 1);
  fold.block(laneLength, data, 1, view?.offset ?? 0, state, 0);
  result[0] = fold.finish(state, 1)[0];
  return wrap(resultDtype, result, [], view?.order ?? 'row-major');
}

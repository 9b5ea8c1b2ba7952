import { type DType, dtypeOfData, isFloat } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import { NDArray, SCALAR } from '../../core/ndarray.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import type { Floats, Fold, State } from '../../kernels/folds/fold.js';
import { defaultDtype } from '../options.js';
import type { Definition } from './definition.js';

/**
 * The whole of a few contiguous floats is one block, and planning it would take ten times as long
 * as the block does. The function that this makes gives `undefined` for any other input.
 */
export function smallReducer(definition: Definition): (x: unknown) => NDArray | undefined {
  const { name, output, builtIn, inputs = 1, args = [], defaults = {} } = definition;
  // The kernel for the dtype of the last call.
  let dtype: DType | undefined;
  let resultDtype: DType;
  let fold: Fold | undefined;
  let state: State = [];
  return (x) => {
    if (inputs > 1 || args.length > 0) return undefined;
    const view = x instanceof NDArray ? x : undefined;
    const data = (view?.data ?? x) as Floats;
    const given = dtypeOfData(data);
    if (!given || !isFloat(given) || view?.flags.ROW_MAJOR_CONTIGUOUS === false) return undefined;
    const laneLength = view?.length ?? data.length;
    const offset = view?.offset ?? 0;
    if (!laneLength || laneLength >= LEAST_FOR_ENGINE || offset + laneLength > data.length)
      return undefined;
    if (dtype !== given) {
      dtype = given;
      resultDtype = defaultDtype(output, dtype);
      const context = { dtype, resultDtype, laneLength, args: [], options: defaults };
      const method = builtIn?.(context);
      fold = method?.kind === 'fold' ? method : undefined;
      state = fold?.fields.map(() => new Float64Array(1)) ?? [];
    }
    if (!fold) return undefined;
    const result = allocate(name, resultDtype, 1);
    fold.block({ n: laneLength, data, stride: 1, offset, other: undefined }, state, 0);
    result[0] = fold.finish(state, 0);
    return new NDArray(resultDtype, result, SCALAR, SCALAR, 0, view?.order ?? 'row-major');
  };
}

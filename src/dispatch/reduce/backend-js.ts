import { isFloat } from '../../core/dtypes.js';
import type { Floats, Fold } from '../../kernels/folds/fold.js';
import { MOST_CONVERTED } from '../../kernels/simd/scratch.js';
import type { Source } from '../read/source.js';
import type { Backend } from './backend.js';
import { DATA, MASK } from './operands.js';
import type { Plan } from './plan.js';
import { levelOf, type Workspace } from './workspace.js';

/** Runs a fold's JavaScript kernel on each lane of a block, which is small enough to stay in cache. */
export function jsBackend(
  fold: Fold,
  source: Source,
  plan: Plan,
  workspace: Workspace,
  state = levelOf(workspace, 0),
): Backend {
  const { values } = workspace;
  const inPlace = !source.mask && !source.skipNaN && isFloat(source.dtype);
  return {
    simd: false,
    staging: inPlace ? 'none' : 'convert',
    capacity: MOST_CONVERTED,
    longest: plan.across ? 128 : MOST_CONVERTED,
    state,
    run(lanes, n, at, strides) {
      for (let lane = 0; lane < lanes; lane++) {
        const address = at[DATA] + lane * plan.lanes.strides[DATA];
        const maskAddress = at[MASK] + lane * plan.lanes.strides[MASK];
        if (inPlace) fold.block(n, source.data as Floats, strides[DATA], address, state, lane);
        else
          fold.block(
            source.readKept(n, strides, address, maskAddress, values, 0),
            values,
            1,
            0,
            state,
            lane,
          );
      }
    },
  };
}

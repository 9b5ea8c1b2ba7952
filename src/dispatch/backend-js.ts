import { isFloat } from '../core/dtypes.js';
import type { Floats, Fold } from '../kernels/fold.js';
import { MOST_CONVERTED } from '../kernels/simd/scratch.js';
import type { Backend, Block } from './backend.js';
import { DATA, MASK } from './plan.js';
import type { Source } from './source.js';
import { levelOf, type Workspace } from './workspace.js';

/** Runs a fold's JavaScript kernel on each lane of a block, which is small enough to stay in cache. */
export function jsBackend(
  fold: Fold,
  source: Source,
  across: boolean,
  workspace: Workspace,
  state = levelOf(workspace, 0),
): Backend {
  const { mask, skipNaN } = source;
  const { values } = workspace;
  const whole = !mask && !skipNaN;
  const unread = whole && fold.ignoresValues;
  const inPlace = unread || (whole && isFloat(source.dtype));
  const capacity = unread ? Infinity : MOST_CONVERTED;
  const indices = fold.positioned && !whole ? workspace.indices : undefined;

  function run({ lanes, n, address, maskAddress, laneStrides, runStrides }: Block): void {
    for (let lane = 0; lane < lanes; lane++) {
      const start = address + lane * laneStrides[DATA];
      const maskStart = maskAddress + lane * laneStrides[MASK];
      if (inPlace) {
        fold.block(n, source.data as Floats, runStrides[DATA], start, state, lane);
      } else if (fold.aim) {
        source.read(n, runStrides[DATA], start, values, 0);
        for (let i = 0; mask && i < n; i++)
          if (!mask[maskStart + i * runStrides[MASK]]) values[i] = NaN;
        fold.block(n, values, 1, 0, state, lane);
      } else {
        fold.block(
          source.readKept(n, runStrides, start, maskStart, values, 0, indices),
          values,
          1,
          0,
          state,
          lane,
        );
        if (indices && state[0][lane] >= 0) state[0][lane] = indices[state[0][lane]];
      }
    }
  }

  const longest = across && !unread ? 128 : capacity;
  return { simd: false, staging: inPlace ? 'none' : 'convert', capacity, longest, state, run };
}

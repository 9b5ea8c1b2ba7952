/** The backend of searches, `argmin` and `argmax`. It wraps the SIMD or the JavaScript one. */
import type { Fold } from '../../kernels/folds/fold.js';
import { MOST_CONVERTED } from '../../kernels/simd/scratch.js';
import type { Source } from '../read/source.js';
import type { Backend, BackendOf } from './backend.js';
import { DATA, INDEX, MASK } from './operands.js';
import type { Plan } from './plan.js';

/** Where each element that was kept came from. No user's code runs between writing and reading it. */
let origins: Int32Array | undefined;

/** A source that leaves every element in its place, with NaN for those that are masked. */
function blanking(source: Source): Source {
  const { mask } = source;
  return {
    ...source,
    readKept(n, strides, address, maskAddress, to, at) {
      source.read(n, strides[DATA], address, to, at);
      for (let i = 0; mask && i < n; i++)
        if (!mask[maskAddress + i * strides[MASK]]) to[at + i] = NaN;
      return n;
    },
  };
}

/** A fold and a source whose positions count the elements that are left out, too. */
function countingAll(fold: Fold, source: Source): [Fold, Source] {
  if (!source.mask && !source.skipNaN) return [fold, source];
  if (fold.aim) return [fold, blanking(source)];
  origins ??= new Int32Array(MOST_CONVERTED);
  const indices = origins;
  return [
    {
      ...fold,
      block(n, data, stride, offset, state, lane) {
        fold.block(n, data, stride, offset, state, lane);
        if (state[0][lane] >= 0) state[0][lane] = indices[state[0][lane]];
      },
    },
    {
      ...source,
      readKept: (n, strides, address, maskAddress, to, at) =>
        source.readKept(n, strides, address, maskAddress, to, at, indices),
    },
  ];
}

/** A backend that aims the fold at each block, and turns positions in a block into those in the lane. */
export function positionsBackend(
  fold: Fold,
  source: Source,
  plan: Plan,
  backendOf: BackendOf,
): Backend {
  const backend = backendOf(...countingAll(fold, source), plan);
  const { state } = backend;
  const [positions] = state;
  const { size: width, strides: laneStrides } = plan.lanes;
  const laneStep = laneStrides[INDEX];
  const steps = [...plan.reduced, plan.run].map(({ strides }) => strides[INDEX]);
  return {
    ...backend,
    interleaves: steps.some((step, i) => step > steps[i - 1]),
    run(lanes, n, at, strides, firstLane) {
      const step = strides[INDEX];
      let position = at[INDEX];
      if (fold.aim?.(state, { lanes, firstLane, laneStep, n, position, step }) === false) {
        positions.fill(-1, 0, lanes);
        return;
      }
      backend.run(lanes, n, at, strides, firstLane);
      // A widened row is several rows of `width` lanes, each a position further on.
      for (let row = 0; row < lanes; row += width, position += plan.run.strides[INDEX]) {
        const end = Math.min(row + width, lanes);
        for (let i = row; i < end; i++)
          if (positions[i] >= 0) positions[i] = position + positions[i] * step;
      }
    },
  };
}

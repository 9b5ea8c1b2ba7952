import type { Floats, Fold } from '../../kernels/folds/fold.js';
import { MOST_LANES } from '../../kernels/simd/scratch.js';
import type { Source } from '../read/source.js';
import type { Backend, BackendOf } from './backend.js';
import type { Plan } from './plan.js';

/** For a fold whose `block` looks at `n` alone. Unless elements are left out, it reads no data. */
export function unreadBackend(
  fold: Fold,
  source: Source,
  plan: Plan,
  backendOf: BackendOf,
): Backend {
  if (source.mask || source.skipNaN) return backendOf(fold, source, plan);
  const widest = Math.min(plan.lanes.size * plan.widening, MOST_LANES);
  const state = fold.fields.map(() => new Float64Array(widest));
  return {
    simd: false,
    staging: 'none',
    capacity: Infinity,
    longest: Infinity,
    state,
    run(lanes, n) {
      for (let lane = 0; lane < lanes; lane++)
        fold.block(n, source.data as Floats, 0, 0, state, lane);
    },
  };
}

import type { Floats, Fold } from '../kernels/fold.js';
import type { Backend, BackendOf } from './backend.js';
import type { Plan } from './plan.js';
import type { Source } from './source.js';

/** For a fold whose `block` looks at `n` alone. Unless elements are left out, it reads no data. */
export function unreadBackend(
  fold: Fold,
  source: Source,
  plan: Plan,
  backendOf: BackendOf,
): Backend {
  const backend = backendOf(fold, source, plan);
  if (source.mask || source.skipNaN) return backend;
  const { state } = backend;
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

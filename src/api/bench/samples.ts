import { type DType, isFloat } from '../../core/dtypes.js';

/** A repeatable stream of values that `dtype` holds exactly. */
export function sampler(dtype: DType, seed = 1): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    if (dtype === 'bool') return state % 2;
    if (isFloat(dtype) || dtype === 'generic') return (state % 2 ** 23) / 2 ** 16 - 16;
    return (state % 112) - (dtype.startsWith('int') ? 16 : 0);
  };
}

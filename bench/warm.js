import * as nd from 'ndreduce';

export const DTYPES =
  'float64 float32 int8 int16 int32 int64 uint8 uint8c uint16 uint32 uint64 bool generic'.split(
    ' ',
  );

/** Lets the engine see every dtype first, as it will have in a long-running program. */
export function useEveryDtype(ops = [nd.sum, nd.mean, nd.variance, nd.max, nd.argmin]) {
  for (const dtype of DTYPES) {
    const x = nd.ones([40, 30], { dtype });
    for (const view of [x, x.slice(0), x.slice(null, [null, null, 2])]) {
      for (const op of ops) for (let dim = 0; dim < view.ndims; dim++) op(view, { dim });
    }
  }
}

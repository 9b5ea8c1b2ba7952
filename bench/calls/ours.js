// A build of ndreduce on the single calls.
import { toValues } from '../harness/answers.js';
import { measure } from '../harness/timing.js';
import { DTYPES } from '../warm.js';
import { mainWorkloads } from './workloads.js';

const VIEWS = {
  transposed: (x) => x.transpose(),
  reversed: (x) => x.flip(0),
  everySecond: (x) => x.slice([null, null, 2]),
};

function callOn(build, { operation, argument, dims, skipNaN, view }, whole) {
  const reduce = build[operation];
  if (!reduce) throw new Error(`ndreduce does not export ${operation}`);
  const x = view ? VIEWS[view](whole) : whole;
  if (!dims) return argument === undefined ? () => reduce(x) : () => reduce(x, argument);
  const options = skipNaN ? { dims, skipNaN } : { dims };
  return argument === undefined ? () => reduce(x, options) : () => reduce(x, argument, options);
}

/** The call on the caller's typed array. */
export const createCall = (build, workload, values) =>
  callOn(build, workload, build.asarray(values).reshape(workload.shape));

/**
 * Runs every operation on every dtype. A JavaScript loop that has seen many kinds of array can be
 * ten times slower than one that has seen one, and a real program may have shown it many.
 */
export function useEveryCall(build) {
  for (const workload of [...mainWorkloads(12), ...mainWorkloads(1000)]) {
    const values = Float64Array.from({ length: workload.length }, (_, index) => (index * 37) % 101);
    for (const dtype of DTYPES) {
      try {
        const x = build.asarray(values).reshape(workload.shape).astype(dtype);
        const call = callOn(build, workload, x);
        for (let count = 0; count < 3; count++) call();
      } catch {
        // Not every combination is valid (a window longer than the lane). A workload that is
        // really broken is reported when its own row runs.
      }
    }
  }
}

export function measureBuild(build, workload, values) {
  const options = { batch: workload.batch, read: toValues };
  const { seconds, answer } = measure(createCall(build, workload, values), options);
  return { ours: seconds, expected: answer };
}

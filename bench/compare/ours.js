// ndreduce runs in the main process, so `node --cpu-prof bench/compare.js` profiles it.
import * as ndreduce from 'ndreduce';
import { findDifference } from './answers.js';
import { measure } from './timing.js';
import { mainWorkloads } from './workloads.js';

const DTYPES = [
  ...['float64', 'float32', 'int8', 'int16', 'int32', 'int64'],
  ...['uint8', 'uint8c', 'uint16', 'uint32', 'uint64', 'bool', 'generic'],
];

const VIEWS = {
  transposed: (x) => x.transpose(),
  reversed: (x) => x.flip(0),
  everySecond: (x) => x.slice([null, null, 2]),
};

function createCall({ operation, argument, dims, skipNaN, view }, whole) {
  const reduce = ndreduce[operation];
  if (!reduce) throw new Error(`ndreduce does not export ${operation}`);
  const x = view ? VIEWS[view](whole) : whole;
  if (!dims) return argument === undefined ? () => reduce(x) : () => reduce(x, argument);
  const options = skipNaN ? { dims, skipNaN } : { dims };
  return argument === undefined ? () => reduce(x, options) : () => reduce(x, argument, options);
}

function wrap(dtype, values, shape) {
  const strides = shape.map((_, dim) => shape.slice(dim + 1).reduce((a, b) => a * b, 1));
  return new ndreduce.NDArray(dtype, values, shape, strides, 0, 'row-major');
}

/** Every result here is a fresh row-major array. */
const read = ({ data, offset, length }) => data.subarray(offset, offset + length);

/**
 * Runs every operation on every dtype. A JavaScript loop that has seen many kinds of array can be
 * ten times slower than one that has seen one, and a real program may have shown it many.
 */
export function useEveryDtype() {
  for (const workload of [...mainWorkloads(12), ...mainWorkloads(1000)]) {
    const values = Float64Array.from({ length: workload.length }, (_, index) => (index * 37) % 101);
    for (const dtype of DTYPES) {
      try {
        const call = createCall(workload, wrap('float64', values, workload.shape).astype(dtype));
        for (let count = 0; count < 3; count++) call();
      } catch {
        // Not every combination is valid (a window longer than the lane). A workload that is
        // really broken is reported when its own row runs.
      }
    }
  }
}

/** Seconds on an array that ndreduce allocated and on the caller's `values`, and the answer. */
export function measureOurs(workload, values) {
  const { dtype, shape, batch } = workload;
  const time = (x) => measure(createCall(workload, x), { batch, read });
  const own = time(ndreduce.array(values, { dtype, shape }));
  const caller = time(wrap(dtype, values, shape));
  const difference = findDifference(workload, own.answer, caller.answer);
  if (difference) throw new Error(`the caller's typed array gave ${difference}`);
  return { own: own.seconds, first: own.first, caller: caller.seconds, answer: own.answer };
}

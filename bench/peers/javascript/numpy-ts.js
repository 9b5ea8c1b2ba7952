import * as np from 'numpy-ts';
import { versionOf } from './support.js';

export const version = versionOf('numpy-ts');

// An array that does not fit the default 256 MiB falls back to slower JavaScript storage.
np.configureWasm({ maxMemory: 2 ** 30 });

const VIEWS = {
  transposed: (x) => x.T,
  reversed: (x) => x.slice('::-1'),
  everySecond: (x) => x.slice('::2'),
};

/** Frees a temporary at once; left to the collector, they would fill the WebAssembly heap. */
function withTemporary(temporary, use) {
  const result = use(temporary);
  temporary.dispose();
  return result;
}

/** Several axes at once, or one after another, which is often faster. */
function overAxes(reduce, x, axis) {
  if (!Array.isArray(axis)) return () => reduce(x, axis);
  const [outer, inner] = axis;
  return [
    () => reduce(x, axis),
    () => withTemporary(reduce(x, inner), (rest) => reduce(rest, outer)),
    () => withTemporary(reduce(x, outer), (rest) => reduce(rest, inner - 1)),
  ];
}

const OPERATIONS = {
  sum: (x, axis) => overAxes(np.sum, x, axis),
  mean: (x, axis, { skipNaN }) => overAxes(skipNaN ? np.nanmean : np.mean, x, axis),
  max: (x) => () => np.max(x),
  // Its fast path ignores ddof, so the second way corrects the population variance afterwards.
  variance: (x) => [
    () => np.variance(x, undefined, 1),
    () => (np.variance(x) * x.size) / (x.size - 1),
  ],
  stdev: (x, axis) => () => np.std(x, axis, 1),
  argmin: (x, axis) => () => np.argmin(x, axis),
  argmax: (x, axis) => () => np.argmax(x, axis),
  median: (x) => () => np.median(x),
  cumsum: (x) => () => np.cumsum(x),
  quantiles(x, axis, { argument: probabilities }) {
    return () => probabilities.map((probability) => np.quantile(x, probability, axis));
  },
  indexOf(x, _, { argument: value }) {
    const firstMatch = (matches) => (np.any(matches) ? np.argmax(matches) : -1);
    return () => withTemporary(np.equal(x, value), firstMatch);
  },
  trimmedMean(x, _, { argument: discard, length }) {
    const dropped = Math.floor(length * discard);
    const meanOfMiddle = (sorted) =>
      withTemporary(sorted.slice(`${dropped}:${length - dropped}`), np.mean);
    return () => withTemporary(np.sort(x), meanOfMiddle);
  },
};

export function select(workload) {
  const { operation, dtype, shape, view, dims } = workload;
  if (!OPERATIONS[operation]) return undefined;
  return (values) => {
    const whole = np.zeros(shape, dtype);
    whole.data.set(values);
    const axis = dims?.length === 1 ? dims[0] : dims;
    return OPERATIONS[operation](view ? VIEWS[view](whole) : whole, axis, workload);
  };
}

export function read(result) {
  if (Array.isArray(result)) return result.flatMap((part) => [...read(part)]);
  if (typeof result !== 'object') return Number(result);
  return result.dtype === 'int64' ? Array.from(result.data, Number) : result.data;
}

export function release(result) {
  if (Array.isArray(result)) result.forEach(release);
  else if (typeof result === 'object') result.dispose();
}

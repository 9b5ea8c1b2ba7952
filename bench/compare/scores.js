// From times to ratios. A row is { workload, own, first, caller, peers }; a ratio is the peer's time over
// ours on an array that ndreduce allocated, so above 1 ndreduce is faster.
import { TYPED_ARRAYS } from './data.js';
import { formatSize } from './format.js';

export const TARGETS = {
  python: { title: 'Python', mean: 2.5, worst: 0.5 },
  javascript: { title: 'JavaScript', mean: 3, worst: 1 },
};
export const CALLER_LIMIT = 2.5;
export const CORE_OPERATIONS = ['sum', 'mean', 'variance', 'stdev', 'max', 'argmin', 'argmax'];

/** The fastest right peer of a language, or the peer of that name, with its `ratio`. */
export function bestPeer(row, nameOrLanguage) {
  const [best] = row.peers
    .filter(({ name, language, problem }) => !problem && [name, language].includes(nameOrLanguage))
    .sort((a, b) => a.seconds - b.seconds);
  return best && { ...best, ratio: best.seconds / row.own };
}

/** Counts the elements of the view once, and no output. */
export function bytesPerSecond({ workload: { length, view, dtype }, own }) {
  const elements = view === 'everySecond' ? length / 2 : length;
  return (elements * TYPED_ARRAYS[dtype].BYTES_PER_ELEMENT) / own;
}

/** The geometric mean and the worst row, over the rows where such a peer has a time. */
export function score(rows, nameOrLanguage) {
  const scored = rows
    .map((row) => ({ workload: row.workload, ratio: bestPeer(row, nameOrLanguage)?.ratio }))
    .filter(({ ratio }) => ratio !== undefined)
    .sort((a, b) => a.ratio - b.ratio);
  if (scored.length === 0) return undefined;
  const logarithms = scored.reduce((total, { ratio }) => total + Math.log(ratio), 0);
  return { count: scored.length, mean: Math.exp(logarithms / scored.length), worst: scored[0] };
}

export const inGroup = (rows, group) => rows.filter(({ workload }) => workload.group === group);

/** The rows of each size. The ten-value row belongs to none. */
export function bySize(rows) {
  const sized = rows.filter(({ workload }) => workload.batch === 1);
  return [...new Set(sized.map(({ workload }) => workload.size))].map((size) => ({
    size,
    title: formatSize(size),
    rows: sized.filter(({ workload }) => workload.size === size),
  }));
}

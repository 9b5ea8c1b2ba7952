// The sweep's cases: each function over dtypes, layouts, NaN and lane lengths.
import * as nd from 'ndreduce';
import { TOLERANCES } from '../harness/answers.js';

const plain = (name) => (x, options) => [nd[name], x, options];
const windowed =
  (name) =>
  (x, options, { window }) => [nd[name], x, window, options];
const each = (names, callOf, details) =>
  names.map((operation) => ({ operation, call: callOf(operation), ...details }));

const windowCount = ({ length, window }) => length - window + 1;
const laneLength = ({ length }) => length;

/**
 * `call` gives [function, ...arguments]. `results` counts those of a lane, where it is not one.
 * `dense` functions are not tried with NaN or a mask, and `uniform` ones have no direction.
 */
const FAMILIES = {
  folds: [
    ...each(['sum', 'mean', 'variance', 'max', 'prod'], plain),
    ...each(['argmax', 'all'], plain, { dense: true }),
  ],
  order: each(['median'], plain),
  scans: each(['cumsum', 'cummax'], plain, { results: laneLength }),
  windows: each(['movingMean', 'movingVariance', 'movingMax', 'movingMedian'], windowed, {
    results: windowCount,
  }),
  statistics: [
    ...each(['norm', 'logSumExp', 'skewness'], plain, { dense: true }),
    { operation: 'dot', call: (x, options) => [nd.dot, x, x, options], dense: true },
    {
      operation: 'topK',
      call: (x, options) => [nd.topK, x, 2, options],
      results: () => 2,
      dense: true,
    },
    {
      operation: 'ewMean',
      call: (x, options) => [nd.ewMean, x, { ...options, alpha: 0.1 }],
      results: laneLength,
      dense: true,
    },
  ],
  groups: [
    {
      operation: 'groupBy',
      call: (x, options, { labels }) => [nd.groupBy, nd.mean, x, labels, options],
      results: ({ groups }) => groups,
      dense: true,
    },
  ],
  expressions: [
    {
      operation: 'meanOfRoots',
      call: (x, options) => [nd.mean, nd.sqrt(nd.lazy(x)), options],
    },
    {
      operation: 'square',
      call: (x) => [nd.square, x],
      results: laneLength,
      dense: true,
      uniform: true,
    },
  ],
};

/** The first of each is the base, from which the default run changes one thing at a time. */
export const DTYPES = ['float64', 'float32', 'int32', 'int16', 'uint8', 'int64', 'generic'];
const LAYOUTS = ['rows', 'columns', 'reversed', 'stepped', 'masked'];
const LENGTHS = [1000, 4, 32, 'long'];

function* variants({ dense, uniform, results }, every) {
  for (const dtype of DTYPES) {
    for (const layout of LAYOUTS) {
      for (const length of LENGTHS) {
        for (const skipNaN of [false, true]) {
          if (skipNaN && (dense || !dtype.startsWith('float'))) continue;
          // A mask could empty a short lane, for which an integer extreme has no result.
          if (layout === 'masked' && (dense || results || length === 4)) continue;
          if (uniform && (layout === 'columns' || length !== LENGTHS[0])) continue;
          const unusualLayout = layout !== 'rows' && layout !== 'columns';
          const changes = [dtype !== DTYPES[0], unusualLayout, length !== LENGTHS[0], skipNaN];
          if (every || changes.filter(Boolean).length <= 1)
            yield { dtype, layout, length, skipNaN };
        }
      }
    }
  }
}

/** Positive, so that `all` reads every value, and near 1 for a product. */
function rangeOf(operation, dtype) {
  const whole = dtype.includes('int');
  if (operation === 'prod') return whole ? { low: 1, high: 1 } : { low: 0.999, high: 1.001 };
  return { low: 1, high: dtype === 'int64' ? 1e12 : 100 };
}

function describe(entry, { dtype, layout, length: named, skipNaN }, size) {
  const length = named === 'long' ? Math.floor(size / 4) : named;
  const lanes = Math.max(1, Math.floor(size / length));
  const shape =
    layout === 'columns' ? [length, lanes] : [lanes, layout === 'stepped' ? 2 * length : length];
  const range = rangeOf(entry.operation, dtype);
  const stored = dtype === 'generic' ? 'float64' : dtype;
  const inputs = { x: { dtype: stored, shape, ...range, gaps: skipNaN ? 0.01 : 0 } };
  if (layout === 'masked') {
    inputs.mask = { dtype: 'bool', shape, low: 1, high: 1, gaps: 0.3, fill: 0, seed: 1 };
  }
  return {
    ...entry,
    name: `${entry.operation} ${dtype} ${layout} of ${named}${skipNaN ? ', skipNaN' : ''}`,
    ...{ size, dtype, layout, length, lanes, shape, skipNaN, inputs, batch: 1 },
    window: Math.min(100, Math.floor(length / 2)),
    groups: Math.ceil(Math.sqrt(length)),
    tolerance: dtype === 'float32' ? TOLERANCES.float32 : 1e-7,
    // Skewness cancels to near zero, and a running variance is as good as the squares it has seen.
    scale: entry.operation === 'movingVariance' ? range.high ** 2 / 100 : 1,
  };
}

export const listCases = (sizes, { every } = {}) =>
  Object.entries(FAMILIES).flatMap(([family, entries]) =>
    entries.flatMap((entry) =>
      [...variants(entry, every)].flatMap((variant) =>
        sizes.map((size) => describe({ family, ...entry }, variant, size)),
      ),
    ),
  );

// Calls of histograms, the matrices and `take`, for outcomes.js.
import * as nd from 'ndreduce';

const EDGES = [-Infinity, -40, -1, 0, 0.3, 1, 7, 90, Infinity];
const weightsOf = (y) => nd.divide(nd.minimum(nd.abs(nd.where(nd.isnan(nd.lazy(y)), 0, y)), 9), 7);
const counts = (x, { dims, where }, own) => nd.histogram(x, { dims, where, ...own }).counts;

/** Of a table whose observations run along the longer of its first two dimensions. */
const ofTable =
  (name) =>
  (x, _y, { skipNaN, where }) => {
    const tableOf = (own) => own.broadcastTo(x.shape).reshape([x.shape[0], x.length / x.shape[0]]);
    const dim = Number(x.shape[0] ** 2 < x.length);
    return nd[name](tableOf(x), { dim, skipNaN, where: where && tableOf(where) });
  };

/** Each takes two arrays of one shape, and the options of a reduction. */
export const BINS = {
  histogram: (x, _y, options) => counts(x, options, { bins: 30, range: [-50, 70] }),
  'weighted histogram': (x, y, options) =>
    counts(x, options, { bins: EDGES, weights: weightsOf(y) }),
  digitize: (x) => nd.digitize(x, EDGES),
  covarianceMatrix: ofTable('covarianceMatrix'),
  correlationMatrix: ofTable('correlationMatrix'),
  take(x, _y, { dims: [dim = 0] }) {
    const size = x.shape[dim];
    return nd.take(
      x,
      new Int32Array(size).map((_, i) => ((i * 7) % size) - (i % 2) * size),
      { dim },
    );
  },
};

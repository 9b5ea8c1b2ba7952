// Calls of the order statistics, `topK` and the frequencies, for outcomes.js.
import * as nd from 'ndreduce';

const weightsOf = (y) => nd.minimum(nd.abs(nd.where(nd.isnan(nd.lazy(y)), 0, y)), 9);
const exactly = (x, options) => ({
  ...options,
  dtype: x.dtype.endsWith('t64') ? x.dtype : undefined,
});
const top = (x, { dims }, largest) =>
  nd.topK(x, Math.min(x.shape[dims[0]], 7), { dim: dims[0], largest });

/** Each takes two arrays of one shape, and the options of a reduction. */
export const ORDER = {
  median: (x, _y, options) => nd.median(x, options),
  quantiles: (x, _y, options) => nd.quantiles(x, [0.9, 0, 0.31], exactly(x, options)),
  midsummary: (x, _y, options) => nd.midsummary(x, 0.2, { ...options, method: 'hazen' }),
  trimmedMean: (x, _y, options) => nd.trimmedMean(x, 0.1, { ...options, interpolate: true }),
  upperMidmean: (x, _y, options) => nd.upperMidmean(x, exactly(x, options)),
  'weighted median': (x, y, options) => nd.median(x, { ...options, weights: weightsOf(y) }),
  mode: (x, _y, options) => nd.mode(x, options),
  countDistinct: (x, _y, options) => nd.countDistinct(x, options),
  'topK values': (x, _y, options) => top(x, options, true).values,
  'topK indices': (x, _y, options) => top(x, options, false).indices,
};

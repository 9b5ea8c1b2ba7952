// compute-quantile has another definition than the linear one; they agree only on the median.
import csum from 'compute-csum';
import max from 'compute-max';
import mean from 'compute-mean';
import mmax from 'compute-mmax';
import mmean from 'compute-mmean';
import mvariance from 'compute-mvariance';
import quantile from 'compute-quantile';
import sum from 'compute-sum';
import truncmean from 'compute-truncmean';
import variance from 'compute-variance';
import matrix from 'dstructs-matrix';
import { toPlainArray, versionOf } from './support.js';

const PACKAGES = 'csum max mean mmax mmean mvariance quantile sum truncmean variance'.split(' ');
const versions = PACKAGES.map((name) => `${name} ${versionOf(`compute-${name}`)}`);
export const version = `(${versions.join(', ')})`;

const ON_TYPED_ARRAYS = { sum, variance };

const ON_PLAIN_ARRAYS = {
  max,
  median: (values) => quantile(values, 0.5),
  trimmedMean: truncmean,
  cumsum: csum,
  movingMean: mmean,
  movingVariance: mvariance,
  movingMax: mmax,
};

const ON_MATRICES = {
  sum: (x, options) => sum(x, options).data,
  mean: (x, options) => mean(x, options).data,
  stdev: (x, options) => variance(x, options).data.map(Math.sqrt),
};

function selectForMatrix({ operation, dtype, shape, dims }) {
  const reduce = ON_MATRICES[operation];
  if (!reduce) return undefined;
  return (values) => {
    const x = matrix(values, shape, dtype);
    // These packages count dimensions from 1.
    const options = { dim: dims[0] + 1 };
    return () => reduce(x, options);
  };
}

export function select(workload) {
  const { operation, shape, view, dims, skipNaN, argument } = workload;
  if (view || skipNaN || shape.length > 2) return undefined;
  if (dims) return selectForMatrix(workload);
  const reduce = ON_TYPED_ARRAYS[operation] ?? ON_PLAIN_ARRAYS[operation];
  if (!reduce) return undefined;
  return (values) => {
    const x = operation in ON_TYPED_ARRAYS ? values : toPlainArray(values);
    return argument === undefined ? () => reduce(x) : () => reduce(x, argument);
  };
}

// d3 has no strides. A matrix is an array of rows, and a column is reached through an accessor.
// It gets plain arrays, which its loops iterate faster than typed ones.
import * as d3 from 'd3-array';
import { range, toPlainArray, versionOf } from './support.js';

export const version = versionOf('d3-array');

const OPERATIONS = {
  sum: d3.sum,
  mean: d3.mean,
  max: d3.max,
  variance: d3.variance,
  stdev: d3.deviation,
  argmin: d3.minIndex,
  argmax: d3.maxIndex,
  median: d3.median,
  cumsum: d3.cumsum,
  quantiles: d3.quantile,
};

const toRows = (values, [height, width]) =>
  range(height).map((index) => toPlainArray(values.subarray(index * width, (index + 1) * width)));

function quantilesOfRows(rows, probabilities) {
  const each = (lanes, quantile) => probabilities.flatMap((p) => lanes.map((x) => quantile(x, p)));
  const sortRows = () => rows.map((row) => new Float64Array(row).sort());
  return [() => each(rows, d3.quantile), () => each(sortRows(), d3.quantileSorted)];
}

export function select({ operation, shape, view, dims, argument }) {
  const reduce = OPERATIONS[operation];
  if (!reduce || view || shape.length > 2) return undefined;
  return (values) => {
    if (!dims) {
      const plain = toPlainArray(values);
      return () => reduce(plain);
    }
    const rows = toRows(values, shape);
    if (operation === 'quantiles') return quantilesOfRows(rows, argument);
    if (dims[0] === 1) return () => rows.map((row) => reduce(row));
    const columns = range(shape[1]);
    return () => columns.map((column) => reduce(rows, (row) => row[column]));
  };
}

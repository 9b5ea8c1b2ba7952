// ndarray-ops reduces only whole arrays, so a row with `dims` is a loop over views.
import ndarray from 'ndarray';
import ops from 'ndarray-ops';
import { range, versionOf } from './support.js';

export const version = versionOf('ndarray-ops');

// With more views than this each is a few elements long, and the other way is far faster.
const MOST_VIEWS = 20000;

const VIEWS = {
  transposed: (x) => x.transpose(1, 0),
  reversed: (x) => x.step(-1),
  everySecond: (x) => x.step(2),
};

const OPERATIONS = {
  sum: (x) => ops.sum(x),
  mean: (x) => ops.sum(x) / x.size,
  max: (x) => ops.sup(x),
  argmin: (x) => ops.argmin(x)[0],
  argmax: (x) => ops.argmax(x)[0],
};

const viewsAlong = (x, dim) =>
  range(x.shape[dim]).map((index) => x.pick(...x.shape.map((_, at) => (at === dim ? index : -1))));

function laneByLane(x, kept, operation) {
  const lanes = viewsAlong(x, kept);
  return () => lanes.map(OPERATIONS[operation]);
}

function sliceBySlice(x, dim, operation) {
  const slices = viewsAlong(x, dim);
  return () => {
    const totals = ndarray(new Float64Array(slices[0].size));
    for (const slice of slices) ops.addeq(totals, slice);
    if (operation === 'mean') ops.divseq(totals, slices.length);
    return totals.data;
  };
}

export function select({ operation, shape, view, dims, skipNaN }) {
  if (!OPERATIONS[operation] || skipNaN) return undefined;
  return (values) => {
    const whole = ndarray(values, shape);
    const x = view ? VIEWS[view](whole) : whole;
    const reduce = OPERATIONS[operation];
    if (!dims) return () => reduce(x);
    const kept = shape.findIndex((_, dim) => !dims.includes(dim));
    const addsSlices = dims.length === 1 && ['sum', 'mean'].includes(operation);
    return [
      shape[kept] <= MOST_VIEWS && laneByLane(x, kept, operation),
      addsSlices && shape[dims[0]] <= MOST_VIEWS && sliceBySlice(x, dims[0], operation),
    ].filter(Boolean);
  };
}

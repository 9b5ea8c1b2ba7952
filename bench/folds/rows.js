// Folds and expressions, on which the design of the compiled kernels is judged. Each row is as
// bench/jobs/suite.js describes one, and some are rows of the jobs.
import * as nd from 'ndreduce';
import { rowsOf, square } from '../harness/data.js';
import { expressions } from '../jobs/expressions.js';
import { formulas } from '../jobs/formulas.js';
import { ordinary } from '../jobs/ordinary.js';
import { statistics } from '../jobs/statistics.js';

const jobs = [...expressions, ...formulas, ...ordinary, ...statistics];
const job = (name) => jobs.find((row) => row.name === name);

const sumOf = (dtype) => ({
  name: `sum of ${dtype}`,
  inputs: (size) => ({ x: { dtype, shape: [size] } }),
  ours: ({ x }) => [nd.sum, x],
  loop: ({ x }) => x.reduce((total, value) => total + value, 0),
});

export const rows = [
  sumOf('float64'),
  sumOf('float32'),
  job('max of float64'),
  job('max of int64 timestamps'),
  job('sum down columns'),
  job('count of float32 over a threshold'),
  job('int16 row means without nodata'),
  {
    ...job('mean squared error'),
    name: 'mean absolute error',
    ours: ({ a, b }) => [nd.mean, nd.abs(nd.subtract(nd.lazy(a), b))],
    loop: ({ a, b }) => a.reduce((total, value, i) => total + Math.abs(value - b[i]), 0) / a.length,
  },
  {
    name: 'squared distances to float32 vectors',
    inputs: (size) => ({
      x: { dtype: 'float32', shape: rowsOf(128, size) },
      query: { dtype: 'float32', shape: [128], seed: 1 },
    }),
    ours: ({ x, query }) => [nd.sum, nd.square(nd.subtract(nd.lazy(x), query)), { dim: 1 }],
    loop: ({ x, query }, [count, width]) =>
      Float64Array.from({ length: count }, (_, row) =>
        query.reduce((total, value, i) => total + (x[row * width + i] - value) ** 2, 0),
      ),
  },
  {
    ...job('(a - b) / (a + b) of int16 bands, mean over time'),
    name: '(a - b) / (a + b) of int16, greatest over time',
    ours({ a, b }) {
      const first = nd.lazy(a);
      return [nd.max, nd.divide(nd.subtract(first, b), nd.add(first, b)), { dim: 0 }];
    },
    loop({ a, b }, [, height, width]) {
      const greatest = new Float64Array(height * width).fill(-Infinity);
      for (let i = 0; i < a.length; i++) {
        const cell = i % greatest.length;
        greatest[cell] = Math.max(greatest[cell], (a[i] - b[i]) / (a[i] + b[i]));
      }
      return greatest;
    },
  },
  {
    ...job('root mean square down columns'),
    name: 'root mean square of float32 columns',
    inputs: (size) => ({ x: { dtype: 'float32', shape: square(size) } }),
  },
  job('logSumExp of float32 rows'),
  job('dot of a matrix with a vector'),
  job('area-weighted means of float32 maps'),
];

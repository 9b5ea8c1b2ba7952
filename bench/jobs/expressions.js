import * as nd from 'ndreduce';
import { rowsOf, square, stackOf } from '../harness/data.js';
import { columnMeans } from './loops.js';

const band = (size, seed) => ({
  dtype: 'int16',
  shape: stackOf(20, size),
  low: 1,
  high: 10_000,
  seed,
});

export const expressions = [
  {
    name: 'count of float32 over a threshold',
    inputs: (size) => ({ x: { dtype: 'float32', shape: [size] }, limit: 0.75 }),
    tolerance: 0,
    ours: ({ x, limit }) => [nd.sum, nd.greater(nd.lazy(x), limit)],
    loop({ x, limit }) {
      let count = 0;
      for (let i = 0; i < x.length; i++) count += +(x[i] > limit);
      return count;
    },
  },
  {
    name: 'int16 row means without nodata',
    inputs: (size) => ({
      x: { dtype: 'int16', shape: square(size), high: 10_000, gaps: 0.05, fill: -9999 },
      nodata: -9999,
    }),
    ours: ({ x, nodata }) => [nd.mean, x, { dim: 1, where: nd.notEqual(nd.lazy(x), nodata) }],
    loop({ x, nodata }, [rows, columns]) {
      const means = new Float64Array(rows);
      for (let row = 0; row < rows; row++) {
        let sum = 0;
        let count = 0;
        for (let i = row * columns, end = i + columns; i < end; i++) {
          if (x[i] === nodata) continue;
          sum += x[i];
          count++;
        }
        means[row] = sum / count;
      }
      return means;
    },
  },
  {
    name: 'product of two arrays',
    inputs: (size) => ({
      a: { dtype: 'float64', shape: [size] },
      b: { dtype: 'float64', shape: [size], seed: 2 },
    }),
    ours: ({ a, b }) => [nd.multiply, a, b],
    loop({ a, b }) {
      const products = new Float64Array(a.length);
      for (let i = 0; i < a.length; i++) products[i] = a[i] * b[i];
      return products;
    },
  },
  {
    name: 'z-scores of columns',
    inputs: (size) => ({ x: { dtype: 'float64', shape: rowsOf(100, size) } }),
    scale: 1,
    ours: ({ x }) => [
      nd.array,
      nd.divide(nd.subtract(nd.lazy(x), nd.mean(x, { dim: 0 })), nd.stdev(x, { dim: 0 })),
    ],
    loop({ x }, [rows, columns]) {
      const means = columnMeans(x, rows, columns);
      const squares = new Float64Array(columns);
      for (let i = 0; i < x.length; ) {
        for (let column = 0; column < columns; column++) {
          const deviation = x[i++] - means[column];
          squares[column] += deviation * deviation;
        }
      }
      const scales = squares.map((sum) => 1 / Math.sqrt(sum / (rows - 1)));
      const scores = new Float64Array(x.length);
      for (let i = 0; i < x.length; ) {
        for (let column = 0; column < columns; column++, i++) {
          scores[i] = (x[i] - means[column]) * scales[column];
        }
      }
      return scores;
    },
  },
  {
    name: 'mean squared error',
    inputs: (size) => ({
      a: { dtype: 'float64', shape: [size] },
      b: { dtype: 'float64', shape: [size], seed: 1 },
    }),
    ours: ({ a, b }) => [nd.mean, nd.square(nd.subtract(nd.lazy(a), b))],
    loop({ a, b }) {
      let sum = 0;
      for (let i = 0; i < a.length; i++) {
        const error = a[i] - b[i];
        sum += error * error;
      }
      return sum / a.length;
    },
  },
  {
    name: 'nearest of float32 vectors',
    inputs: (size) => ({
      x: { dtype: 'float32', shape: rowsOf(128, size) },
      query: { dtype: 'float32', shape: [128], seed: 1 },
    }),
    tolerance: 0,
    ours: ({ x, query }) => [
      nd.argmin,
      nd.sum(nd.square(nd.subtract(nd.lazy(x), query)), { dim: 1 }),
    ],
    loop({ x, query }, [rows, columns]) {
      let nearest = -1;
      let least = Infinity;
      for (let row = 0, i = 0; row < rows; row++) {
        let distance = 0;
        for (let column = 0; column < columns; column++) {
          const difference = x[i++] - query[column];
          distance += difference * difference;
        }
        if (distance < least) [nearest, least] = [row, distance];
      }
      return nearest;
    },
  },
  {
    name: '(a - b) / (a + b) of int16 bands, mean over time',
    inputs: (size) => ({ a: band(size, 0), b: band(size, 1) }),
    scale: 1,
    ours({ a, b }) {
      const first = nd.lazy(a);
      return [nd.mean, nd.divide(nd.subtract(first, b), nd.add(first, b)), { dim: 0 }];
    },
    loop({ a, b }, [steps, height, width]) {
      const means = new Float64Array(height * width);
      for (let i = 0; i < a.length; ) {
        for (let cell = 0; cell < means.length; cell++, i++) {
          means[cell] += (a[i] - b[i]) / (a[i] + b[i]);
        }
      }
      for (let cell = 0; cell < means.length; cell++) means[cell] /= steps;
      return means;
    },
  },
];

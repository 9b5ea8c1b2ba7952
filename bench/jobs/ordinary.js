// The reductions of the family "off the tuned path".
import * as nd from 'ndreduce';
import { rowsOf, square, stackOf } from '../harness/data.js';
import { columnSums, medianOf } from './loops.js';

const matrix = (dtype, more) => (size) => ({ x: { dtype, shape: square(size), ...more } });

const stackMedian = (depth) => ({
  name: `median of a stack of ${depth} float32 images`,
  inputs: (size) => ({ x: { dtype: 'float32', shape: stackOf(depth, size) } }),
  tolerance: 1e-6,
  ours: ({ x }) => [nd.median, x, { dim: 0 }],
  loop({ x }, [images, height, width]) {
    const medians = new Float32Array(height * width);
    const lane = new Float64Array(images);
    for (let cell = 0; cell < medians.length; cell++) {
      for (let image = 0; image < images; image++) lane[image] = x[image * medians.length + cell];
      medians[cell] = medianOf(lane, 0, images);
    }
    return medians;
  },
});

export const ordinary = [
  ...[5, 15, 30].map(stackMedian),
  {
    name: 'medians of columns with 10% NaN',
    inputs: matrix('float64', { gaps: 0.1 }),
    ours: ({ x }) => [nd.median, x, { dim: 0, skipNaN: true }],
    loop({ x }, [rows, columns]) {
      const medians = new Float64Array(columns);
      const lane = new Float64Array(rows);
      for (let column = 0; column < columns; column++) {
        let count = 0;
        for (let i = column; i < x.length; i += columns) {
          const value = x[i];
          if (!Number.isNaN(value)) lane[count++] = value;
        }
        medians[column] = medianOf(lane, 0, count);
      }
      return medians;
    },
  },
  {
    name: 'prod of rows',
    inputs: matrix('float64', { low: 0.99, high: 1.01 }),
    ours: ({ x }) => [nd.prod, x, { dim: 1 }],
    loop({ x }, [rows, columns]) {
      const products = new Float64Array(rows);
      for (let row = 0, i = 0; row < rows; row++) {
        let product = 1;
        for (const end = i + columns; i < end; i++) product *= x[i];
        products[row] = product;
      }
      return products;
    },
  },
  {
    name: 'all of float32 rows',
    inputs: matrix('float32', { gaps: 1e-5, fill: 0 }),
    ours: ({ x }) => [nd.all, x, { dim: 1 }],
    loop({ x }, [rows, columns]) {
      const results = new Uint8Array(rows);
      for (let row = 0; row < rows; row++) {
        let i = row * columns;
        const end = i + columns;
        while (i < end && x[i]) i++;
        results[row] = +(i === end);
      }
      return results;
    },
  },
  {
    name: 'masked mean of columns',
    inputs: (size) => ({
      x: { dtype: 'float64', shape: square(size) },
      mask: { dtype: 'bool', shape: square(size), low: 1, high: 1, gaps: 0.3, fill: 0, seed: 1 },
    }),
    ours: ({ x, mask }) => [nd.mean, x, { dim: 0, where: mask }],
    loop({ x, mask }, [, columns]) {
      const sums = new Float64Array(columns);
      const counts = new Int32Array(columns);
      for (let i = 0; i < x.length; ) {
        for (let column = 0; column < columns; column++, i++) {
          sums[column] += x[i] * mask[i];
          counts[column] += mask[i];
        }
      }
      return sums.map((sum, column) => sum / counts[column]);
    },
  },
  {
    name: 'masked max of float32',
    inputs: (size) => ({
      x: { dtype: 'float32', shape: [size] },
      mask: { dtype: 'bool', shape: [size], low: 1, high: 1, gaps: 0.3, fill: 0, seed: 1 },
    }),
    tolerance: 0,
    ours: ({ x, mask }) => [nd.max, x, { where: mask }],
    loop({ x, mask }) {
      let largest = -Infinity;
      for (let i = 0; i < x.length; i++) if (x[i] > largest && mask[i]) largest = x[i];
      return largest;
    },
  },
  {
    name: 'max of int64 timestamps',
    inputs: (size) => ({ x: { dtype: 'int64', shape: [size], low: 1.6e18, high: 1.8e18 } }),
    tolerance: 0,
    ours: ({ x }) => [nd.max, x],
    loop({ x }) {
      let latest = 0;
      for (let i = 1; i < x.length; i++) if (x[i] > x[latest]) latest = i;
      return x[latest];
    },
  },
  {
    name: 'int64 sums of rows of 8',
    inputs: (size) => ({ x: { dtype: 'int64', shape: rowsOf(8, size), high: 1e12 } }),
    tolerance: 0,
    ours: ({ x }) => [nd.sum, x, { dim: 1 }],
    loop({ x }, [rows, columns]) {
      const sums = new BigInt64Array(rows);
      // V8 adds in a register, and makes no bigint, where the sum goes straight into the array.
      for (let row = 0, i = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++) sums[row] += x[i++];
      }
      return sums;
    },
  },
  {
    name: 'sum down columns',
    inputs: matrix('float64'),
    ours: ({ x }) => [nd.sum, x, { dim: 0 }],
    loop: ({ x }, [rows, columns]) => columnSums(x, rows, columns),
  },
  {
    name: 'max of float64',
    inputs: (size) => ({ x: { dtype: 'float64', shape: [size] } }),
    tolerance: 0,
    ours: ({ x }) => [nd.max, x],
    loop({ x }) {
      let largest = -Infinity;
      for (let i = 0; i < x.length; i++) if (x[i] > largest) largest = x[i];
      return largest;
    },
  },
  {
    name: 'argmax of float32 rows',
    inputs: matrix('float32'),
    tolerance: 0,
    ours: ({ x }) => [nd.argmax, x, { dim: 1 }],
    loop({ x }, [rows, columns]) {
      const positions = new Int32Array(rows);
      for (let row = 0, i = 0; row < rows; row++) {
        let largest = -Infinity;
        for (let column = 0; column < columns; column++) {
          const value = x[i++];
          if (value > largest) {
            largest = value;
            positions[row] = column;
          }
        }
      }
      return positions;
    },
  },
  {
    name: 'mean of a 10 × 10 matrix, with options',
    size: 100,
    batch: 100,
    inputs: matrix('float64', { gaps: 0.1 }),
    ours: ({ x }) => [nd.mean, x, { dim: 0, skipNaN: true, keepdims: true }],
    loop({ x }, [, columns]) {
      const means = new Float64Array(columns);
      for (let column = 0; column < columns; column++) {
        let sum = 0;
        let count = 0;
        for (let i = column; i < x.length; i += columns) {
          if (Number.isNaN(x[i])) continue;
          sum += x[i];
          count++;
        }
        means[column] = sum / count;
      }
      return means;
    },
  },
];

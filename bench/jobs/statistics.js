import * as nd from 'ndreduce';
import { rowsOf, square, stackOf } from '../harness/data.js';
import { columnMeans } from './loops.js';

const table = (columns) => (size) => ({ x: { dtype: 'float64', shape: rowsOf(columns, size) } });
const logits = (size) => ({ dtype: 'float32', shape: rowsOf(1000, size), low: -10, high: 10 });

export const statistics = [
  {
    name: 'area-weighted means of float32 maps',
    inputs(size) {
      const shape = stackOf(24, size);
      return {
        x: { dtype: 'float32', shape },
        weights: { dtype: 'float64', shape: [shape[1], 1] },
      };
    },
    ours: ({ x, weights }) => [nd.mean, x, { dims: [1, 2], weights }],
    loop({ x, weights }, [steps, height, width]) {
      const area = width * weights.reduce((total, weight) => total + weight);
      const means = new Float32Array(steps);
      for (let step = 0, i = 0; step < steps; step++) {
        let total = 0;
        for (let row = 0; row < height; row++) {
          let sum = 0;
          for (let column = 0; column < width; column++) sum += x[i++];
          total += sum * weights[row];
        }
        means[step] = total / area;
      }
      return means;
    },
  },
  {
    name: 'dot of a matrix with a vector',
    inputs: (size) => ({
      x: { dtype: 'float64', shape: square(size) },
      vector: { dtype: 'float64', shape: [square(size)[1]], seed: 1 },
    }),
    ours: ({ x, vector }) => [nd.dot, x, vector],
    loop({ x, vector }, [rows, columns]) {
      const products = new Float64Array(rows);
      for (let row = 0, i = 0; row < rows; row++) {
        let sum = 0;
        for (let column = 0; column < columns; column++) sum += x[i++] * vector[column];
        products[row] = sum;
      }
      return products;
    },
  },
  {
    name: 'logSumExp of float32 rows',
    inputs: (size) => ({ x: logits(size) }),
    tolerance: 1e-5,
    ours: ({ x }) => [nd.logSumExp, x, { dim: 1 }],
    loop({ x }, [rows, columns]) {
      const results = new Float32Array(rows);
      for (let row = 0; row < rows; row++) {
        const start = row * columns;
        let largest = -Infinity;
        for (let i = start; i < start + columns; i++) if (x[i] > largest) largest = x[i];
        let sum = 0;
        for (let i = start; i < start + columns; i++) sum += Math.exp(x[i] - largest);
        results[row] = largest + Math.log(sum);
      }
      return results;
    },
  },
  {
    name: 'skewness of columns',
    inputs: table(100),
    scale: 1,
    ours: ({ x }) => [nd.skewness, x, { dim: 0 }],
    loop({ x }, [rows, columns]) {
      const means = columnMeans(x, rows, columns);
      const squares = new Float64Array(columns);
      const cubes = new Float64Array(columns);
      for (let i = 0; i < x.length; ) {
        for (let column = 0; column < columns; column++) {
          const deviation = x[i++] - means[column];
          squares[column] += deviation * deviation;
          cubes[column] += deviation * deviation * deviation;
        }
      }
      return cubes.map((sum, column) => sum / rows / (squares[column] / rows) ** 1.5);
    },
  },
  {
    name: 'correlation matrix of 50 columns',
    inputs: table(50),
    scale: 1,
    ours: ({ x }) => [nd.correlationMatrix, x],
    loop({ x }, [rows, columns]) {
      const means = columnMeans(x, rows, columns);
      const centred = new Float64Array(columns);
      const sums = new Float64Array(columns * columns);
      for (let i = 0; i < x.length; ) {
        for (let a = 0; a < columns; a++) {
          const value = x[i++] - means[a];
          centred[a] = value;
          for (let b = 0, to = a * columns; b <= a; b++) sums[to++] += value * centred[b];
        }
      }
      const at = (a, b) => sums[Math.max(a, b) * columns + Math.min(a, b)];
      return sums.map((_, cell) => {
        const [a, b] = [Math.floor(cell / columns), cell % columns];
        return at(a, b) / Math.sqrt(at(a, a) * at(b, b));
      });
    },
  },
  {
    name: 'histogram of 100 bins',
    inputs: (size) => ({ x: { dtype: 'float64', shape: [size] }, bins: 100, low: 0, high: 1 }),
    tolerance: 0,
    ours: ({ x, bins, low, high }) => [nd.histogram, x, { bins, range: [low, high] }],
    read: ({ counts }) => counts,
    loop({ x, bins, low, high }) {
      const counts = new Int32Array(bins);
      const scale = bins / (high - low);
      for (let i = 0; i < x.length; i++) {
        if (x[i] >= low && x[i] <= high) counts[Math.min(((x[i] - low) * scale) | 0, bins - 1)]++;
      }
      return counts;
    },
  },
  {
    name: 'topK, 10 of each float32 row',
    inputs: (size) => ({ x: logits(size), k: 10 }),
    tolerance: 0,
    ours: ({ x, k }) => [nd.topK, x, k],
    // All find the positions too, but those of a tie may differ.
    read: ({ values }) => values,
    loop({ x, k }, [rows, columns]) {
      const values = new Float32Array(rows * k).fill(-Infinity);
      const indices = new Int32Array(rows * k);
      for (let row = 0, i = 0; row < rows; row++) {
        const last = row * k + k - 1;
        for (let column = 0; column < columns; column++, i++) {
          if (x[i] <= values[last]) continue;
          let to = last;
          for (; to > row * k && values[to - 1] < x[i]; to--) {
            values[to] = values[to - 1];
            indices[to] = indices[to - 1];
          }
          values[to] = x[i];
          indices[to] = column;
        }
      }
      return values;
    },
  },
  {
    name: 'ewMean of columns',
    inputs: (size) => ({ ...table(100)(size), alpha: 0.1 }),
    ours: ({ x, alpha }) => [nd.ewMean, x, { alpha, dim: 0 }],
    loop({ x, alpha }, [rows, columns]) {
      const means = new Float64Array(x.length);
      means.set(x.subarray(0, columns));
      for (let row = 1, weight = 1; row < rows; row++) {
        weight = weight * (1 - alpha) + 1;
        const share = 1 / weight;
        for (let i = row * columns, end = i + columns; i < end; i++) {
          means[i] = means[i - columns] + (x[i] - means[i - columns]) * share;
        }
      }
      return means;
    },
  },
];

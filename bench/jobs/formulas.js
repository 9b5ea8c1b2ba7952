import * as nd from 'ndreduce';
import { square } from '../harness/data.js';

/** Defines the reduction at its first use, so that a refusal fails its own row alone. */
function reduction(name, formula) {
  let defined;
  return () => {
    defined ??= nd.defineReduction({ name, output: 'float', formula });
    return defined;
  };
}

const rms = reduction('rms', (x) => nd.sqrt(nd.mean(nd.square(x))));
const meanDeviation = reduction('meanDeviation', (x) =>
  nd.mean(nd.abs(nd.subtract(x, nd.mean(x)))),
);

const matrix = (size) => ({ x: { dtype: 'float64', shape: square(size) } });

export const formulas = [
  {
    name: 'root mean square down columns',
    inputs: matrix,
    ours: ({ x }) => [rms(), x, { dim: 0 }],
    loop({ x }, [rows, columns]) {
      const sums = new Float64Array(columns);
      for (let i = 0; i < x.length; ) {
        for (let column = 0; column < columns; column++, i++) sums[column] += x[i] * x[i];
      }
      return sums.map((sum) => Math.sqrt(sum / rows));
    },
  },
  {
    name: 'mean absolute deviation of rows',
    inputs: matrix,
    ours: ({ x }) => [meanDeviation(), x, { dim: 1 }],
    loop({ x }, [rows, columns]) {
      const deviations = new Float64Array(rows);
      for (let row = 0; row < rows; row++) {
        const start = row * columns;
        let sum = 0;
        for (let i = start; i < start + columns; i++) sum += x[i];
        const mean = sum / columns;
        let distance = 0;
        for (let i = start; i < start + columns; i++) distance += Math.abs(x[i] - mean);
        deviations[row] = distance / columns;
      }
      return deviations;
    },
  },
];

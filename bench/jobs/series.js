// The windows and scans of the family "off the tuned path". The loops add the value that enters a
// window and subtract the one that leaves: the usual way, though it carries rounding errors along.
import * as nd from 'ndreduce';
import { square } from '../harness/data.js';
import { columnSums } from './loops.js';

const matrix = (size) => ({ dtype: 'float64', shape: square(size) });
const line = (window, more) => (size) => ({
  x: { dtype: 'float64', shape: [size], ...more },
  window: Math.min(window, Math.floor(size / 10)),
});

function movingMean({ x, window }) {
  const means = new Float64Array(x.length - window + 1);
  let sum = 0;
  for (let i = 0; i < window - 1; i++) sum += x[i];
  for (let i = 0; i < means.length; i++) {
    sum += x[i + window - 1];
    means[i] = sum / window;
    sum -= x[i];
  }
  return means;
}

function movingVariance({ x, window }) {
  const variances = new Float64Array(x.length - window + 1);
  const [perValue, perDegree] = [1 / window, 1 / (window - 1)];
  let mean = 0;
  let squares = 0;
  for (let i = 0; i < window; i++) mean += x[i] * perValue;
  for (let i = 0; i < window; i++) squares += (x[i] - mean) ** 2;
  variances[0] = squares * perDegree;
  for (let i = 1; i < variances.length; i++) {
    const entering = x[i + window - 1];
    const leaving = x[i - 1];
    const next = mean + (entering - leaving) * perValue;
    squares += (entering - leaving) * (entering - next + leaving - mean);
    mean = next;
    variances[i] = squares * perDegree;
  }
  return variances;
}

function meansWithGaps({ x, window }) {
  const means = new Float64Array(x.length - window + 1);
  for (let i = 0, start = 1 - window, count = 0, sum = 0; i < x.length; i++, start++) {
    const entering = x[i];
    if (!Number.isNaN(entering)) {
      count++;
      sum += entering;
    }
    if (start < 0) continue;
    means[start] = sum / count;
    const leaving = x[start];
    if (!Number.isNaN(leaving)) {
      count--;
      sum -= leaving;
    }
  }
  return means;
}

function stdevsWithGaps({ x, window }) {
  const stdevs = new Float64Array(x.length - window + 1);
  let squares = 0;
  for (let i = 0, start = 1 - window, count = 0, sum = 0; i < x.length; i++, start++) {
    const entering = x[i];
    if (!Number.isNaN(entering)) {
      count++;
      sum += entering;
      squares += entering * entering;
    }
    if (start < 0) continue;
    stdevs[start] = Math.sqrt((count * squares - sum * sum) / (count * (count - 1)));
    const leaving = x[start];
    if (!Number.isNaN(leaving)) {
      count--;
      sum -= leaving;
      squares -= leaving * leaving;
    }
  }
  return stdevs;
}

export const series = [
  {
    name: 'movingMean down columns',
    inputs: (size) => ({ x: matrix(size), window: 20 }),
    ours: ({ x, window }) => [nd.movingMean, x, window, { dim: 0 }],
    loop({ x, window }, [rows, columns]) {
      const means = new Float64Array((rows - window + 1) * columns);
      const sums = columnSums(x, window - 1, columns);
      const ahead = (window - 1) * columns;
      for (let i = 0; i < means.length; ) {
        for (let column = 0; column < columns; column++, i++) {
          const sum = sums[column] + x[i + ahead];
          means[i] = sum / window;
          sums[column] = sum - x[i];
        }
      }
      return means;
    },
  },
  {
    name: 'cumsum down columns',
    inputs: (size) => ({ x: matrix(size) }),
    ours: ({ x }) => [nd.cumsum, x, { dim: 0 }],
    loop({ x }, [, columns]) {
      const sums = new Float64Array(x.length);
      sums.set(x.subarray(0, columns));
      for (let i = columns; i < x.length; i++) sums[i] = sums[i - columns] + x[i];
      return sums;
    },
  },
  ...Object.entries({ movingMean: meansWithGaps, movingStdev: stdevsWithGaps }).map(
    ([operation, loop]) => ({
      name: `${operation} over 1% NaN`,
      inputs: line(100, { gaps: 0.01 }),
      ours: ({ x, window }) => [nd[operation], x, window, { skipNaN: true }],
      loop,
    }),
  ),
  ...[100, 10_000].flatMap((width) =>
    Object.entries({ movingMean, movingVariance }).map(([operation, loop]) => ({
      name: `${operation}, window ${width.toLocaleString('en')}`,
      inputs: line(width),
      ours: ({ x, window }) => [nd[operation], x, window],
      loop,
    })),
  ),
];

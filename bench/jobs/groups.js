// Each library gives the groups in the order that costs it least. The loops, like NumPy's
// `bincount`, index a table by keys that are small integers, and find its size themselves.
import * as nd from 'ndreduce';
import { square, stackOf } from '../harness/data.js';
import { groupMeans, medianOf } from './loops.js';

const column = (size) => ({ dtype: 'float64', shape: [size] });
const labels = (size, high, more) => ({ dtype: 'int32', shape: [size], high, seed: 2, ...more });

function tableSize(keys) {
  let largest = 0;
  for (let i = 0; i < keys.length; i++) if (keys[i] > largest) largest = keys[i];
  return largest + 1;
}

const jobs = [
  {
    name: 'mean by 1,000 integer keys',
    inputs: (size) => ({ x: column(size), keys: labels(size, 1000) }),
    ours: ({ x, keys }) => [nd.groupBy, nd.mean, x, keys],
    loop({ x, keys }) {
      const sums = new Float64Array(tableSize(keys));
      const counts = new Int32Array(sums.length);
      for (let i = 0; i < x.length; i++) {
        const code = keys[i];
        sums[code] += x[i];
        counts[code]++;
      }
      return groupMeans(sums, counts);
    },
  },
  {
    name: 'stdev by 50,000 scattered keys',
    inputs: (size) => ({ x: column(size), keys: labels(size, 50_000, { pattern: 'scattered' }) }),
    scale: 1,
    ours: ({ x, keys }) => [nd.groupBy, nd.stdev, x, keys],
    loop({ x, keys }) {
      const codes = new Map();
      const [counts, means, squares] = [[], [], []];
      for (let i = 0; i < x.length; i++) {
        const code = codes.get(keys[i]);
        if (code === undefined) {
          codes.set(keys[i], counts.length);
          counts.push(1);
          means.push(x[i]);
          squares.push(0);
        } else {
          const step = x[i] - means[code];
          means[code] += step / ++counts[code];
          squares[code] += step * (x[i] - means[code]);
        }
      }
      return squares.map((sum, code) => Math.sqrt(sum / (counts[code] - 1)));
    },
  },
  {
    name: 'median by 100 keys',
    inputs: (size) => ({ x: column(size), keys: labels(size, 100) }),
    ours: ({ x, keys }) => [nd.groupBy, nd.median, x, keys],
    loop({ x, keys }) {
      const starts = new Int32Array(tableSize(keys) + 1);
      for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
      for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
      const ends = starts.slice(0, -1);
      const sorted = new Float64Array(x.length);
      for (let i = 0; i < x.length; i++) sorted[ends[keys[i]]++] = x[i];
      const medians = [];
      for (let key = 0; key < ends.length; key++) {
        if (ends[key] > starts[key]) medians.push(medianOf(sorted, starts[key], ends[key]));
      }
      return medians;
    },
  },
  {
    name: 'mean by 1,000 string keys',
    inputs: (size) => ({ x: column(size), keys: labels(size, 1000, { prefix: 'station ' }) }),
    ours: ({ x, keys }) => [nd.groupBy, nd.mean, x, keys],
    loop({ x, keys }) {
      const totals = new Map();
      for (let i = 0; i < x.length; i++) {
        const total = totals.get(keys[i]);
        if (total === undefined) totals.set(keys[i], { sum: x[i], count: 1 });
        else {
          total.sum += x[i];
          total.count++;
        }
      }
      return Array.from(totals.values(), ({ sum, count }) => sum / count);
    },
  },
  {
    name: 'mean by two keys',
    inputs: (size) => ({
      x: column(size),
      first: labels(size, 100),
      second: labels(size, 50, { seed: 3 }),
    }),
    ours: ({ x, first, second }) => [nd.groupBy, nd.mean, x, nd.groups({ first, second })],
    loop({ x, first, second }) {
      const width = tableSize(second);
      const sums = new Float64Array(tableSize(first) * width);
      const counts = new Int32Array(sums.length);
      for (let i = 0; i < x.length; i++) {
        const code = first[i] * width + second[i];
        sums[code] += x[i];
        counts[code]++;
      }
      return groupMeans(sums, counts);
    },
  },
  {
    name: 'monthly means of a float32 cube',
    inputs: (size) => ({
      x: { dtype: 'float32', shape: stackOf(730, size) },
      months: { dtype: 'int32', shape: [730], pattern: 'months' },
    }),
    unordered: false,
    ours: ({ x, months }) => [nd.groupBy, nd.mean, x, months],
    loop({ x, months }, [days, height, width]) {
      const cells = height * width;
      const sums = new Float64Array(12 * cells);
      const counts = new Int32Array(12);
      for (let day = 0, i = 0; day < days; day++) {
        counts[months[day]]++;
        for (let to = months[day] * cells, end = to + cells; to < end; to++) sums[to] += x[i++];
      }
      const means = new Float32Array(sums.length);
      for (let month = 0, i = 0; month < 12; month++) {
        for (let cell = 0; cell < cells; cell++, i++) means[i] = sums[i] / counts[month];
      }
      return means;
    },
  },
  {
    name: 'means of the zones of a float32 raster',
    inputs: (size) => ({
      x: { dtype: 'float32', shape: square(size) },
      zones: { dtype: 'int32', shape: square(size), pattern: 'zones', width: square(size)[1] },
    }),
    tolerance: 1e-6,
    ours: ({ x, zones }) => [nd.groupBy, nd.mean, x, nd.groups(zones), { dims: [0, 1] }],
    loop({ x, zones }) {
      const sums = new Float64Array(tableSize(zones));
      const counts = new Int32Array(sums.length);
      for (let i = 0; i < x.length; i++) {
        const code = zones[i];
        sums[code] += x[i];
        counts[code]++;
      }
      return groupMeans(sums, counts);
    },
  },
];

export const groups = jobs.map((job) => ({
  unordered: true,
  read: ({ values }) => values,
  ...job,
}));

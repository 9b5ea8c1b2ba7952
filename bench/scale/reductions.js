// Growth of the reductions over a tenfold size, and their peak memory.
import * as nd from 'ndreduce';
import { measureBandwidth } from '../harness/bandwidth.js';
import { formatSize } from '../harness/format.js';
import {
  figure,
  growthCells,
  markdownTable,
  megabytesAddedBy,
  peakMegabytes,
  randomArray,
} from '../tools.js';

const CALLS = {
  sum: (x) => nd.sum(x),
  max: (x) => nd.max(x),
  variance: (x) => nd.variance(x),
  'sum of columns': (x) => nd.sum(x.reshape([-1, 10_000]), { dim: 0 }),
  'argmin of columns': (x) => nd.argmin(x.reshape([-1, 10_000]), { dim: 0 }),
  'masked mean': (x) => nd.mean(x.reshape([-1, 10_000]), { where: nd.full([10_000], true) }),
  median: (x) => nd.median(x),
};

export const measures = {
  async growth(size, name) {
    const x = randomArray([size]);
    const added = megabytesAddedBy(() => CALLS[name](x));
    const calls = [x.slice([0, size / 10]), x].map((view) => () => CALLS[name](view));
    return [name, ...(await growthCells(calls)), figure(added)];
  },
  bandwidth: (size) => [size / 10, size].map((each) => figure(measureBandwidth(each) / 1e9)),
  churn() {
    const peaks = [];
    for (let made = 1; made <= 20_000; made++) {
      nd.sum(nd.zeros([2 ** 17]).slice([0, 1000]));
      if (made % 5000 === 0) peaks.push(figure(peakMegabytes()));
    }
    return peaks;
  },
};

export function describe(alone, size) {
  const megabytes = figure((8 * size) / 1e6);
  const times = [size / 10, size].map((each) => `ms at ${formatSize(each)}`);
  return [
    markdownTable(
      ['float64', ...times, 'Growth', `MB added to ${megabytes} MB`],
      Object.keys(CALLS).map((name) => alone('growth', name)),
    ),
    `The C library's \`memchr\` reads ${alone('bandwidth').join(' and ')} GB/s at those two sizes, so a reduction that keeps up with memory grows by more than 10×.`,
    `Making, reducing and dropping 20,000 arrays of 1 MiB in one loop: the peak after each 5,000 is ${alone('churn').join(', ')} MB.`,
  ];
}

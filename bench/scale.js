// Growth from 10^7 to 10^8 elements, and peak memory.
import * as nd from 'ndreduce';
import { measureBandwidth } from './harness/bandwidth.js';
import {
  figure,
  inFreshProcess,
  markdownTable,
  millisecondsOf,
  peakMegabytes,
  randomArray,
  report,
} from './tools.js';

const CALLS = {
  sum: (x) => nd.sum(x),
  max: (x) => nd.max(x),
  variance: (x) => nd.variance(x),
  'sum of columns': (x) => nd.sum(x.reshape([-1, 10_000]), { dim: 0 }),
  'argmin of columns': (x) => nd.argmin(x.reshape([-1, 10_000]), { dim: 0 }),
  'masked mean': (x) => nd.mean(x.reshape([-1, 10_000]), { where: nd.full([10_000], true) }),
  median: (x) => nd.median(x),
};

const MEASURES = {
  async growth(name) {
    const x = randomArray([1e8]);
    const before = peakMegabytes();
    CALLS[name](x);
    const added = peakMegabytes() - before;
    const times = [];
    for (const view of [x.slice([0, 1e7]), x])
      times.push(await millisecondsOf(() => CALLS[name](view)));
    return [name, ...times.map(figure), `${figure(times[1] / times[0])}×`, figure(added)];
  },
  bandwidth: () => [1e7, 1e8].map((size) => figure(measureBandwidth(size) / 1e9)),
  callers() {
    const data = new Float64Array(1e8).fill(1.5);
    const before = peakMegabytes();
    nd.variance(data);
    return peakMegabytes() - before;
  },
  churn() {
    const peaks = [];
    for (let made = 1; made <= 20_000; made++) {
      nd.sum(nd.zeros([2 ** 17]).slice([0, 1000]));
      if (made % 5000 === 0) peaks.push(peakMegabytes());
    }
    return peaks;
  },
};

const [measure, name] = process.argv.slice(2);
if (measure in MEASURES) {
  console.log(JSON.stringify(await MEASURES[measure](name)));
} else {
  const alone = (...args) => inFreshProcess(import.meta.url, ...args);
  const head = ['float64', 'ms at 10⁷', 'ms at 10⁸', 'Growth', 'MB added to 800 MB'];
  const parts = [
    markdownTable(
      head,
      Object.keys(CALLS).map((call) => alone('growth', call)),
    ),
    `The C library's \`memchr\` reads ${alone('bandwidth').join(' and ')} GB/s at those two sizes, so a reduction that keeps up with memory grows by more than 10×.`,
    `\`variance\` of a caller's 800 MB typed array adds ${figure(alone('callers'))} MB.`,
    `Making, reducing and dropping 20,000 arrays of 1 MiB in one loop: the peak after each 5,000 is ${alone('churn').map(figure).join(', ')} MB.`,
  ];
  report('scale', parts.join('\n\n'));
}

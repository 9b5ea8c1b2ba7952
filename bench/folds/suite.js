// The rows of rows.js beside the best Python: on one thread, on two, and on WebAssembly.
import * as nd from 'ndreduce';
import { measureBesideLoop } from '../harness/beside-loop.js';
import { suite as jobs, lastCall, workloadsOf } from '../jobs/suite.js';
import { foldReport } from '../publish/page.js';
import { useEveryDtype } from '../warm.js';
import { rows } from './rows.js';

const SETTINGS = {
  ours: { native: true, threads: 1 },
  threaded: { native: true, threads: 2 },
  wasm: { native: false },
};

function start(options) {
  useEveryDtype();
  function measureOurs(job, values) {
    const expected = job.loop(values, job.shape);
    const ways = { lastCall: () => lastCall(job, values), loop: () => expected };
    const row = {};
    for (const [time, settings] of Object.entries(SETTINGS)) {
      nd.configure(settings);
      const { ours, ...rest } = measureBesideLoop(job, ways, options);
      Object.assign(row, rest, { [time]: ours });
    }
    nd.configure(SETTINGS.ours);
    return row;
  }
  return { measureOurs };
}

export const suite = {
  name: 'folds',
  command: 'bench:folds',
  sizes: [1e6],
  peers: jobs.peers.filter(({ name }) =>
    ['numpy', 'scipy', 'bottleneck', 'numexpr'].includes(name),
  ),
  list: (sizes) =>
    sizes.flatMap((size) => workloadsOf(`about ${size.toLocaleString('en')}`, rows, [size])),
  start,
  rounds: 5,
  extras: () => ({ isa: nd.environment().isa }),
  report: foldReport,
};

// Jobs, from callers' typed arrays to the final answer. A family is a file of rows, each with:
//   name            also its key in the family's file in bench/peers/python/jobs
//   inputs(size)    descriptions of its arrays, as bench/harness/data.js has them
//   ours(inputs)    takes them as NDArrays, and gives the job's last call as [function, ...arguments],
//                   so that it can be explained as well as made. All of it is timed, wrapping too.
//   loop(inputs, shape)  takes them as typed arrays, with the first one's shape. Its answer is the
//                   one that all others must match.
//   read(result)    optional: the part of our result that is the answer
//   tolerance, scale, unordered   optional: as bench/harness/answers.js has them
//   size, batch     optional: for a row of one size, too short to time alone
import * as nd from 'ndreduce';
import { TOLERANCES } from '../harness/answers.js';
import { makeCall, measureBesideLoop } from '../harness/beside-loop.js';
import {
  meansTable,
  paragraphs,
  peerColumns,
  problemList,
  rowTable,
  timeColumn,
} from '../harness/report.js';
import { JOB_COMPARISONS } from '../harness/scores.js';
import { useEveryDtype } from '../warm.js';
import { expressions } from './expressions.js';
import { formulas } from './formulas.js';
import { groups } from './groups.js';
import { ordinary } from './ordinary.js';
import { series } from './series.js';
import { statistics } from './statistics.js';
import { stored } from './stored.js';

const FAMILIES = {
  expressions,
  formulas,
  groups,
  statistics,
  'off the tuned path': [...series, ...ordinary],
  'stored data': stored,
};

/** A workload for each of some jobs at each size. */
export function workloadsOf(family, jobs, sizes) {
  return jobs.flatMap((job) =>
    (job.size ? [job.size] : sizes).map((size) => {
      const inputs = job.inputs(size);
      const [{ dtype, shape }] = Object.values(inputs);
      const tolerance = TOLERANCES[dtype === 'float32' ? dtype : 'float64'];
      return { family, batch: 1, tolerance, ...job, size, inputs, shape };
    }),
  );
}

const list = (sizes) =>
  Object.entries(FAMILIES).flatMap(([family, jobs]) => workloadsOf(family, jobs, sizes));

function wrap(input, values) {
  if (!ArrayBuffer.isView(values)) return values;
  const { dtype, shape } = input;
  const flat =
    dtype === 'bool'
      ? new nd.NDArray(dtype, values, [values.length], [1], 0, 'row-major')
      : nd.asarray(values);
  return shape.length > 1 ? flat.reshape(shape) : flat;
}

export function lastCall({ inputs, ours }, values) {
  const arrays = {};
  for (const name in inputs) arrays[name] = wrap(inputs[name], values[name]);
  return ours(arrays);
}

const createCall = (job, values) => () => makeCall(lastCall(job, values));

function start(options) {
  useEveryDtype();
  function measureOurs(job, values) {
    const ways = {
      lastCall: () => lastCall(job, values),
      read: job.read,
      loop: () => job.loop(values, job.shape),
    };
    return measureBesideLoop(job, ways, options);
  }
  return { measureOurs, createCall };
}

export const suite = {
  name: 'jobs',
  command: 'bench:jobs',
  sizes: [1e6, 1e7],
  peers: [
    ...['numpy', 'scipy', 'bottleneck', 'pandas', 'numexpr'].map((name) => ({
      name,
      language: 'python',
    })),
    { name: 'loop', language: 'loop' },
    { name: 'arquero', language: 'javascript' },
    { name: 'polars', language: 'javascript' },
  ],
  list,
  start,
  report: (run) =>
    paragraphs([
      rowTable(run.rows, [
        { title: 'Backend', cell: ({ backend }) => backend },
        timeColumn('First call', 'first'),
        ...JOB_COMPARISONS.flatMap((comparison) => peerColumns(run, comparison)),
      ]),
      meansTable(run, JOB_COMPARISONS),
      problemList(run),
    ]),
};

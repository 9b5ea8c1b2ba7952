// Single calls, on callers' typed arrays.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as ndreduce from 'ndreduce';
import { findDifference } from '../harness/answers.js';
import { describeBandwidths, measureBandwidth } from '../harness/bandwidth.js';
import { TYPED_ARRAYS } from '../harness/data.js';
import { formatNumber, formatRatio } from '../harness/format.js';
import {
  meansTable,
  paragraphs,
  peerColumns,
  problemList,
  rowTable,
  timeColumn,
} from '../harness/report.js';
import {
  CALL_COMPARISONS,
  countedRows,
  geometricMean,
  JAVASCRIPT,
  PYTHON,
} from '../harness/scores.js';
import { createCall, measureBuild, useEveryCall } from './ours.js';
import { listWorkloads } from './workloads.js';

function loadBuild(folder) {
  const entry = resolve(folder, 'dist/index.js');
  if (!existsSync(entry)) {
    throw new Error(`--against takes the folder of a built ndreduce; there is no ${entry}`);
  }
  return import(pathToFileURL(entry));
}

/** Counts the elements of the view once, and no output. */
const bytesOf = ({ length, view, dtype }) =>
  (view === 'everySecond' ? length / 2 : length) * TYPED_ARRAYS[dtype].BYTES_PER_ELEMENT;

async function start({ against }) {
  const otherBuild = against === undefined ? undefined : await loadBuild(against);
  useEveryCall(ndreduce);
  if (otherBuild) useEveryCall(otherBuild);

  function measureOurs(workload, { x }) {
    const { aside } = workload;
    const row = { ...measureBuild(ndreduce, workload, x), bytes: bytesOf(workload), aside };
    if (!otherBuild) return row;
    const { expected, ...other } = measureBuild(otherBuild, workload, x);
    const difference = findDifference(workload, row.expected, expected);
    if (difference) throw new Error(`the other build gave ${difference}`);
    return { ...row, other };
  }
  return { measureOurs, createCall: (workload, { x }) => createCall(ndreduce, workload, x) };
}

const gain = ({ other, ours }) => other.ours / ours;

function describeGain(run) {
  const gains = countedRows(run)
    .filter(({ other }) => other)
    .map(gain);
  return (
    gains.length > 0 &&
    `The other build's time over ours, as a geometric mean of ${gains.length} rows: ` +
      `${formatRatio(geometricMean(gains))}.`
  );
}

const report = (run) =>
  paragraphs([
    rowTable(run.rows, [
      timeColumn('First call', 'first'),
      {
        title: 'GB/s',
        numeric: true,
        cell: ({ bytes, ours }) => ours && formatNumber(bytes / ours / 1e9),
      },
      { title: 'Other build', numeric: true, cell: (row) => row.other && formatRatio(gain(row)) },
      ...peerColumns(run, PYTHON),
      ...peerColumns(run, JAVASCRIPT),
    ]),
    describeBandwidths(run.bandwidths),
    meansTable(run, CALL_COMPARISONS),
    describeGain(run),
    problemList(run),
  ]);

const JAVASCRIPT_PEERS = [
  'numpy-ts',
  'tfjs',
  'ndarray-ops',
  'd3-array',
  'compute-io',
  'typed-array',
];

export const suite = {
  name: 'calls',
  command: 'bench:peers',
  sizes: [1e6, 1e7],
  peers: [
    ...['numpy', 'bottleneck'].map((name) => ({ name, language: 'python' })),
    ...JAVASCRIPT_PEERS.map((name) => ({ name, language: 'javascript' })),
  ],
  options: { against: { type: 'string' } },
  usage: '  --against folder also time the build of ndreduce in this folder, such as a release\n',
  list: listWorkloads,
  start,
  extras: ({ sizes }) => ({
    bandwidths: sizes.map((size) => ({ size, bandwidth: measureBandwidth(size) })),
  }),
  report,
};

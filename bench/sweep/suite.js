// Every family on callers' arrays. The loops take a lane at a time, whatever the layout, and convert
// each bigint, so down columns and for int64 Python is the harder peer.
import { NDArray } from 'ndreduce';
import { measureBesideLoop } from '../harness/beside-loop.js';
import { formatNumber } from '../harness/format.js';
import {
  filledTable,
  meansTable,
  paragraphs,
  problemList,
  ratioColumn,
} from '../harness/report.js';
import { compare, LOOP, PYTHON } from '../harness/scores.js';
import { useEveryDtype } from '../warm.js';
import { DTYPES, listCases } from './cases.js';

const COMPARISONS = [PYTHON, LOOP];

/** Where the lanes lie in the flat array. */
function placeLanes({ layout, lanes, length }) {
  if (layout === 'columns') return { start: 0, laneStep: 1, step: lanes };
  if (layout === 'reversed') return { start: length - 1, laneStep: length, step: -1 };
  if (layout === 'stepped') return { start: 0, laneStep: 2 * length, step: 2 };
  return { start: 0, laneStep: length, step: 1 };
}

function viewOf(dtype, data, { layout, lanes, length, start, laneStep, step }) {
  return layout === 'columns'
    ? new NDArray(dtype, data, [length, lanes], [step, laneStep], start, 'row-major')
    : new NDArray(dtype, data, [lanes, length], [laneStep, step], start, 'row-major');
}

async function start(options) {
  useEveryDtype();
  const loops = {};
  for (const dtype of DTYPES) loops[dtype] = await import(`./loops.js?${dtype}`);

  function measureOurs(workload, { x: values, mask }) {
    const { operation, dtype, layout, length, lanes, window, groups, skipNaN } = workload;
    const data = dtype === 'generic' ? Array.from(values) : values;
    const context = {
      ...{ layout, length, lanes, window, groups, skipNaN, mask, ...placeLanes(workload) },
      labels: new Int32Array(length).map((_, position) => position % groups),
      results: workload.results?.(workload),
    };
    const x = viewOf(dtype, data, context);
    const callOptions = { dim: layout === 'columns' ? 0 : 1 };
    if (skipNaN) callOptions.skipNaN = true;
    if (mask) callOptions.where = viewOf('bool', mask, context);
    const { overLanes, [operation]: loop } = loops[dtype];
    const ways = {
      lastCall: () => workload.call(x, callOptions, context),
      read: (result) => (result instanceof NDArray ? result : result.values),
      loop: () => overLanes(loop, loops.float64[operation], data, context),
    };
    return measureBesideLoop(workload, ways, { ...options, ownSampling: options.sampling });
  }
  return { measureOurs };
}

function report(run, { top = '40' }) {
  const worstRatio = (row) =>
    Math.min(...COMPARISONS.map((comparison) => compare(run, row, comparison)?.ratio ?? Infinity));
  const rows = run.rows
    .filter(({ failure }) => !failure)
    .sort((a, b) => worstRatio(a) - worstRatio(b) || b.ours - a.ours)
    .slice(0, Number(top) || undefined);
  const columns = [
    { title: `The worst ${rows.length} of ${run.rows.length}`, cell: ({ name }) => name },
    { title: 'Backend', cell: ({ backend }) => backend },
    {
      title: 'ns an element',
      numeric: true,
      cell: ({ ours, size }) => formatNumber((1e9 * ours) / size),
    },
    ...COMPARISONS.map((comparison) => ratioColumn(run, comparison)),
  ];
  return paragraphs([filledTable(columns, rows), meansTable(run, COMPARISONS), problemList(run)]);
}

export const suite = {
  name: 'sweep',
  command: 'bench:sweep',
  sizes: [5e5],
  quick: true,
  peers: [
    ...['numpy', 'bottleneck'].map((name) => ({ name, language: 'python' })),
    { name: 'loop', language: 'loop' },
  ],
  options: { every: { type: 'boolean' }, top: { type: 'string' } },
  usage: `  --every          every combination of dtype, layout, lane length and NaN; use it with a filter,
                   as in median+float32. By default, one of them at a time leaves the base case.
  --top 40         how many rows to print, worst first; 0 for all
`,
  list: listCases,
  start,
  report,
};

// The generated regions of performance.md.
import { describeBandwidths } from '../harness/bandwidth.js';
import { formatRatio, formatSize, isSized } from '../harness/format.js';
import {
  bullets,
  filledTable,
  meansTable,
  paragraphs,
  peerColumns,
  problemList,
  ratioColumn,
  rowTable,
} from '../harness/report.js';
import {
  CALL_COMPARISONS,
  compare,
  FOLD_COMPARISONS,
  geometricMean,
  JOB_COMPARISONS,
  PYTHON,
  splitBy,
} from '../harness/scores.js';
import { withRegion } from './regions.js';

const PARTS = [
  { name: 'jobs', title: 'Job', command: 'bench:jobs', comparisons: JOB_COMPARISONS },
  { name: 'calls', title: 'Single call', command: 'bench:peers', comparisons: CALL_COMPARISONS },
];

const firstCallColumn = {
  title: 'First call slower by',
  numeric: true,
  cell({ rows }) {
    // A call of microseconds would be thousands of times slower, and swamp the mean.
    const timed = rows.filter((row) => row.first && isSized(row));
    return timed.length > 0
      ? formatRatio(geometricMean(timed.map((row) => row.first / row.ours)))
      : undefined;
  },
};

/** A line for each row that is under 1× at any size, with the ratios of all its sizes. */
function lossTable(run, { title, comparisons }) {
  const lossColumn = (comparison) => ({
    title: comparison.title,
    numeric: true,
    cell({ rows }) {
      const ratios = rows.map((row) => compare(run, row, comparison)?.ratio);
      if (!ratios.some((ratio) => ratio < 1)) return undefined;
      return ratios.map((ratio) => (ratio ? formatRatio(ratio) : '–')).join(', ');
    },
  });
  const columns = comparisons.map(lossColumn);
  const sizes = splitBy(run.rows.filter(isSized), 'size').map((size) => formatSize(size.title));
  return filledTable(
    [{ title: `${title}, at ${sizes.join(', ')}`, cell: (line) => line.title }, ...columns],
    splitBy(run.rows, 'name').filter((line) => columns.some(({ cell }) => cell(line))),
  );
}

/** Each fold's time on one thread, and its ratios on every engine. */
export const foldReport = (run) =>
  paragraphs([
    rowTable(run.rows, [
      peerColumns(run, PYTHON)[0],
      ...FOLD_COMPARISONS.map((comparison) => ratioColumn(run, comparison)),
    ]),
    meansTable(run, FOLD_COMPARISONS),
    problemList(run),
  ]);

const notPublished = (command) =>
  `No run is published: \`npm run ${command} -- --write\` makes one.`;

function describeSetup(run, { title }) {
  const found = run.peers.filter(({ version }) => version);
  const peers = found.map(({ name, version }) => `${name} ${version}`).join('; ');
  return `${title}s: ${run.machine}. Peers: ${peers || 'none'}.`;
}

export function fillPage(page, figures) {
  const measured = PARTS.filter(({ name }) => figures[name]);
  const ofEach = (describe) => measured.map((part) => describe(figures[part.name], part));
  const none = measured.length === 0 && 'No run is published.';
  const setup = [
    bullets([
      ...ofEach(describeSetup),
      figures.calls && describeBandwidths(figures.calls.bandwidths),
    ]),
    ...ofEach(problemList),
  ];
  const regions = [
    ...PARTS.map(({ name, command, comparisons }) => [
      name,
      figures[name]
        ? meansTable(figures[name], comparisons, [firstCallColumn])
        : notPublished(command),
    ]),
    ['folds', figures.folds ? foldReport(figures.folds) : notPublished('bench:folds')],
    ['losses', none || paragraphs(ofEach(lossTable)) || 'No row is under 1×.'],
    ['setup', none || setup.filter(Boolean).join('\n')],
  ];
  return regions.reduce((text, [name, content]) => withRegion(text, name, content), page);
}

// A run as Markdown. A run is { rows, peers, bandwidths }.
import { BANDWIDTH_METHOD } from './bandwidth.js';
import {
  formatNumber,
  formatRatio,
  formatRow,
  formatSize,
  formatTable,
  formatTime,
} from './format.js';
import {
  bestPeer,
  bySize,
  bytesPerSecond,
  CALLER_LIMIT,
  CORE_OPERATIONS,
  inGroup,
  score,
  TARGETS,
} from './scores.js';

const verdict = (met) => (met ? 'met' : 'MISSED');
const problemsOf = (row) =>
  row.peers
    .filter(({ detail }) => detail)
    .map((peer) => ({ ...peer, problem: peer.problem ?? 'wrong in one way' }));

export const ROW_COLUMNS = [
  { title: 'Row', cell: ({ workload }) => workload.name },
  { title: 'Size', numeric: true, cell: ({ workload }) => formatSize(workload.size) },
  { title: 'ndreduce', numeric: true, cell: ({ own }) => formatTime(own) },
];

function peerColumns(language) {
  const ofBest = (format) => (row) => {
    const best = bestPeer(row, language);
    return best && format(best);
  };
  return [
    {
      title: `Best ${TARGETS[language].title}`,
      numeric: true,
      cell: ofBest(({ name, seconds }) => `${name} ${formatTime(seconds)}`),
    },
    { title: 'Ratio', numeric: true, cell: ofBest(({ ratio }) => formatRatio(ratio)) },
  ];
}

function rowTable(rows) {
  const flags = (row) => problemsOf(row).map(({ name, problem }) => `${name} ${problem}`);
  const columns = [
    ...ROW_COLUMNS,
    { title: 'First call', numeric: true, cell: ({ first }) => formatTime(first) },
    { title: "Caller's array", numeric: true, cell: ({ caller }) => formatTime(caller) },
    { title: 'GB/s', numeric: true, cell: (row) => formatNumber(bytesPerSecond(row) / 1e9) },
    ...Object.keys(TARGETS)
      .filter((language) => rows.some((row) => bestPeer(row, language)))
      .flatMap(peerColumns),
  ];
  if (rows.some((row) => flags(row).length > 0)) {
    columns.push({ title: 'Not counted', cell: (row) => flags(row).join(', ') });
  }
  return formatTable(columns, rows);
}

function targetTable(rows) {
  const scopes = [...bySize(rows), { title: 'all', rows }];
  const lines = Object.entries(TARGETS)
    .flatMap(([language, target]) =>
      scopes.map((scope) => ({ target, scope: scope.title, ...score(scope.rows, language) })),
    )
    .filter(({ count }) => count > 0);
  const against = (ratio, least) => `${least}×, ${verdict(ratio >= least)}`;
  const columns = [
    { title: 'Against', cell: ({ target }) => `best ${target.title}` },
    { title: 'Size', numeric: true, cell: ({ scope }) => scope },
    { title: 'Rows', numeric: true, cell: ({ count }) => String(count) },
    { title: 'Geometric mean', numeric: true, cell: ({ mean }) => formatRatio(mean) },
    { title: 'Target', cell: ({ mean, target }) => against(mean, target.mean) },
    { title: 'Worst row', cell: ({ worst }) => formatRow(worst.workload) },
    { title: 'Ratio', numeric: true, cell: ({ worst }) => formatRatio(worst.ratio) },
    { title: 'Target', cell: ({ worst, target }) => against(worst.ratio, target.worst) },
  ];
  return lines.length > 0 && formatTable(columns, lines);
}

function coreNote(rows) {
  const isCore = ({ workload }) =>
    workload.size === 1e6 && CORE_OPERATIONS.includes(workload.operation);
  const core = score(rows.filter(isCore), 'numpy');
  return (
    core &&
    `Against NumPy alone at 10⁶, over the rows of ${CORE_OPERATIONS.join(', ')} ` +
      `(${core.count}): geometric mean ${formatRatio(core.mean)}.`
  );
}

function callerNote(rows) {
  const [worst] = rows.toSorted((a, b) => b.caller / b.own - a.caller / a.own);
  return (
    worst &&
    `A caller's typed array takes at most ${formatRatio(worst.caller / worst.own)} as long ` +
      `(${formatRow(worst.workload)}); limit ${CALLER_LIMIT}×, ` +
      `${verdict(worst.caller / worst.own <= CALLER_LIMIT)}.`
  );
}

function overheadNote(rows) {
  const row = rows.find(({ workload }) => workload.batch > 1);
  const peer = row && bestPeer(row, 'numpy-ts');
  return (
    peer &&
    `A sum of ten values takes ${formatTime(row.own)}; limit numpy-ts's ` +
      `${formatTime(peer.seconds)}, ${verdict(peer.ratio > 1)}.`
  );
}

function bandwidthNote(bandwidths) {
  const figures = bandwidths.map(
    ({ size, bandwidth }) =>
      `${formatNumber(bandwidth / 1e9)} GB/s at ${formatSize(size)} float64 values`,
  );
  return figures.length > 0 && `One thread reads ${figures.join(' and ')}, by ${BANDWIDTH_METHOD}.`;
}

function problemNotes({ rows, peers }) {
  return [
    ...peers.map(({ name, missing }) => missing && `Not found: ${name}.`),
    ...peers.map(({ lacks }) => lacks && `Not found: ${lacks}.`),
    ...rows.flatMap((row) =>
      problemsOf(row).map(
        ({ name, problem, detail }) =>
          `${name}, ${formatRow(row.workload)}: ${problem} (${detail}).`,
      ),
    ),
  ];
}

export function formatReport(run) {
  const main = inGroup(run.rows, 'main');
  const widths = inGroup(run.rows, 'widths');
  const notes = [coreNote(main), callerNote(main), overheadNote(main), ...problemNotes(run)];
  const list = notes.filter(Boolean).map((note) => `- ${note}`);
  return [
    main.length > 0 && `### Workloads\n\n${rowTable(main)}`,
    bandwidthNote(run.bandwidths),
    widths.length > 0 && `### Other window widths, outside the means\n\n${rowTable(widths)}`,
    '### Summary',
    targetTable(main),
    list.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

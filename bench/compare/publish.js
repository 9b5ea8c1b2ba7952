// Writes a run into performance.md, between its markers, and draws performance.svg beside it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, type } from 'node:os';
import { join } from 'node:path';
import { TOLERANCES } from './answers.js';
import { drawChart } from './chart.js';
import { formatTable, formatTime } from './format.js';
import { formatReport, ROW_COLUMNS } from './report.js';

const START = '<!-- peers:start -->';
const END = '<!-- peers:end -->';

/** The page on either side of the generated region. Throws where there is no such region. */
export function readPage(folder) {
  const path = join(folder, 'performance.md');
  const page = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const start = page.indexOf(START);
  const end = page.indexOf(END, start);
  if (start < 0 || end < 0) throw new Error(`${path} must hold ${START} and then ${END}`);
  return { path, before: page.slice(0, start + START.length), after: page.slice(end) };
}

function everyPeerTable(rows, peers) {
  const columns = peers.map(({ name }) => ({
    title: name,
    numeric: true,
    cell(row) {
      const result = row.peers.find((peer) => peer.name === name);
      return result && (result.problem ?? formatTime(result.seconds));
    },
  }));
  return formatTable([...ROW_COLUMNS, ...columns], rows);
}

function describeMethod(peers) {
  const tolerances = Object.entries(TOLERANCES)
    .map(([dtype, tolerance]) => `${tolerance.toExponential()} for ${dtype}`)
    .join(', ');
  const points = [
    'Command: `npm ci --prefix bench/peers`, then `npm run bench:peers -- --write`.',
    `Hardware: ${cpus()[0]?.model ?? 'unknown processor'}, ${availableParallelism()} cores, ` +
      `${type()} ${arch()}. Everything runs on one thread, under Node ${process.versions.node}.`,
    `Peers: ${peers.map(({ name, version }) => `${name} ${version}`).join('; ') || 'none'}.`,
    "A ratio is the peer's time over ndreduce's on an array that ndreduce allocated. \"Caller's " +
      'array" is ndreduce on a typed array that it only wraps. GB/s counts an input value once.',
    'Data is seeded, uniform, the same for all, and float64 unless the row names a dtype.',
    'A time is the median of at least 150 ms of samples, seven or more, after a warm-up of at ' +
      'least eight calls and 200 ms. A call that first takes over 50 ms may have only five samples; ' +
      'over 600 ms, that first call is the sample. "First call" is the one before the warm-up, ' +
      'which compiles kernels and faults pages in.',
    'ndreduce is timed in one process that has already used every dtype. A peer gets a fresh ' +
      'process for each row, and builds its own arrays outside the timing.',
    'A peer uses its own function for the job, or the few calls that its users would combine; ' +
      'where it has several ways, the fastest counts. Reductions are not recast as matrix ' +
      'products. A dash means that it lacks the operation or the dtype.',
    "A peer's time counts only if its answer matches ndreduce's: positions exactly, values " +
      `within a relative ${tolerances}.`,
  ];
  return points.map((point) => `- ${point}`).join('\n');
}

export function publish(run, folder) {
  const { path, before, after } = readPage(folder);
  const found = run.peers.filter(({ missing }) => !missing);
  const sections = [
    before,
    "![Each peer's time divided by ndreduce's, for every workload](performance.svg)",
    formatReport(run),
    `### Every peer's time\n\n${everyPeerTable(run.rows, found)}`,
    `### Method\n\n${describeMethod(found)}`,
    after,
  ];
  writeFileSync(path, sections.join('\n\n'));
  writeFileSync(join(folder, 'performance.svg'), drawChart(run));
  return path;
}

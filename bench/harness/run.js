// Runs a suite: ndreduce and its peers on the same workloads. Progress goes to standard error and
// the report to standard output. ndreduce runs in this process, so `node --cpu-prof` profiles it.
//
// A suite has:
//   name, command   its folder and its part of the figures; its npm script
//   sizes, peers    the defaults. A peer whose language is 'loop' is timed by the suite itself.
//   list(sizes, options)  the workloads: { family, name, size, inputs, tolerance, batch }
//   start(options)  loads ndreduce, and gives measureOurs(workload, values) and, for first calls,
//                   createCall(workload, values). The first gives the `expected` answer and a
//                   row's figures, or its `failure`.
//   report(run, options)  the text to print
// It may add `options` with their `usage`, `extras(options)` for the run, `quick` sampling, and
// `rounds`: how often all libraries take a row in turn. Each one's least time then counts.
//
// A run is { peers, rows }. A row is { family, name, size, ours, first, peers, problems }, with
// times in seconds, and with `peers` and `problems` by the peer's name.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { configure } from 'ndreduce';
import { checkPages, publish } from '../publish/figures.js';
import { createStore } from './data.js';
import { formatRow, formatTime } from './format.js';
import { parseOptions, usageOf } from './options.js';
import { findPeer, measurePeer, stopPeers } from './peers.js';
import { createServer } from './processes.js';
import { QUICK_SAMPLING, SAMPLING } from './timing.js';

const FIRST_CALLS = fileURLToPath(new URL('./first-calls.js', import.meta.url));

const progress = (text) => process.stderr.write(text);

function createTemporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ndreduce-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  process.on('SIGTERM', () => process.exit(143));
  return folder;
}

async function findPeers(suite, { peers: wanted, workloads }) {
  const peers = await Promise.all(
    wanted.map((peer) => (peer.language === 'loop' ? peer : findPeer(suite.name, peer, workloads))),
  );
  for (const { name, missing } of peers) {
    if (missing) progress(`Not found: ${name} (${missing}). See --help.\n`);
  }
  return peers;
}

/** Two measurements of a row as one. Every number in them is a time. */
function withLeastTimes(row, again) {
  const least = (key) => {
    const [a, b] = [row[key], again[key]];
    if (a === undefined || b === undefined) return a ?? b;
    return typeof a === 'object'
      ? withLeastTimes(a, b)
      : typeof a === 'number'
        ? Math.min(a, b)
        : a;
  };
  return Object.fromEntries(Object.keys({ ...row, ...again }).map((key) => [key, least(key)]));
}

/** All libraries take a row in turn, so a slow spell of the machine falls on them alike. */
async function measureRows(suite, options, firstCalls) {
  const { workloads, sizes } = options;
  const sampling = options.quick || suite.quick ? QUICK_SAMPLING : SAMPLING;
  const [peers, { measureOurs, createCall }] = await Promise.all([
    findPeers(suite, options),
    suite.start({ ...options, sampling }),
  ]);
  const folder = createTemporaryFolder();
  const store = createStore(folder);

  async function measureRow(workload) {
    const { name, size, inputs } = workload;
    const { expected, ...measured } = measureOurs(workload, store.values(inputs));
    const row = { peers: {}, problems: {}, ...measured };
    if (createCall && !options.quick && !row.failure) {
      row.first = await firstCalls.ask({ name, size, sizes, files: store.files(inputs) });
    }
    for (const peer of peers.filter(({ rows }) => rows?.has(workload))) {
      const output = join(folder, 'answer');
      const request = { workload, files: store.files(inputs), output, sampling };
      const { seconds, problem } = await measurePeer(peer, request, expected);
      if (seconds) row.peers[peer.name] = seconds;
      if (problem) row.problems[peer.name] = problem;
    }
    return row;
  }

  async function measureRounds(workload) {
    let row = await measureRow(workload);
    for (let round = 1; round < (options.quick ? 1 : (suite.rounds ?? 1)); round++)
      row = withLeastTimes(row, await measureRow(workload));
    return row;
  }

  const rows = [];
  for (const [index, workload] of workloads.entries()) {
    const { family, name, size } = workload;
    progress(`[${index + 1}/${workloads.length}] ${formatRow(workload)}: `);
    const row = await measureRounds(workload).catch(({ message }) => ({ failure: message }));
    rows.push({ family, name, size, peers: {}, problems: {}, ...row });
    const times = Object.entries(row.peers ?? {}).map(([by, time]) => `${by} ${formatTime(time)}`);
    progress(`${[row.failure ? 'FAILED' : formatTime(row.ours), ...times].join(', ')}\n`);
    // Signals and finalizers run only when the event loop turns.
    await setImmediate();
  }
  return { peers: peers.map(({ ask, rows, ...about }) => about), rows };
}

async function main(suite) {
  const options = parseOptions(suite, process.argv.slice(2));
  if (options.help) return console.log(usageOf(suite));
  // A page that cannot take the figures is better found now than after minutes of measuring.
  if (options.docs) checkPages(options.docs);
  configure({ threads: 1 });

  const firstCalls = createServer(process.execPath, [FIRST_CALLS, suite.name]);
  const measured = await measureRows(suite, options, firstCalls).finally(() =>
    Promise.all([stopPeers(), firstCalls.stop()]),
  );
  const run = { ...measured, ...suite.extras?.(options) };
  console.log(`\n${suite.report(run, options)}`);
  const failed = run.rows.filter(({ failure }) => failure).length;
  if (failed > 0) {
    const failures = `${failed} of ${run.rows.length} rows failed`;
    throw new Error(options.docs ? `${failures}, so nothing was written` : failures);
  }
  if (options.docs) progress(`\nWrote ${publish(suite.name, run, options.docs)}.\n`);
}

export function runSuite(suite) {
  return main(suite).catch((error) => {
    console.error(`${suite.command}: ${error.message}`);
    process.exitCode = 1;
  });
}

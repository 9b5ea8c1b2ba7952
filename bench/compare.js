// ndreduce beside NumPy, Bottleneck and the JavaScript libraries. `--help` lists the options.
// Progress goes to standard error and the tables to standard output.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { measureBandwidth } from './compare/bandwidth.js';
import { createInputs } from './compare/data.js';
import { formatRow, formatTime } from './compare/format.js';
import { parseOptions, USAGE } from './compare/options.js';
import { findPeer, measurePeer } from './compare/peers.js';
import { publish, readPage } from './compare/publish.js';
import { formatReport } from './compare/report.js';
import { bySize } from './compare/scores.js';

const progress = (text) => process.stderr.write(text);

function createTemporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ndreduce-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  process.on('SIGTERM', () => process.exit(143));
  return folder;
}

async function findPeers(wanted, workloads) {
  const peers = await Promise.all(wanted.map((peer) => findPeer(peer, workloads)));
  for (const { name, missing } of peers) {
    if (missing) progress(`Not found: ${name} (${missing}). See --help.\n`);
  }
  return peers;
}

/** All libraries take a row in turn, so a slow spell of the machine falls on them alike. */
async function measureRows(workloads, peers) {
  // Imported late, so that --help works before the library is built.
  const { measureOurs, useEveryDtype } = await import('./compare/ours.js');
  useEveryDtype();
  const folder = createTemporaryFolder();
  const inputs = createInputs(folder);

  async function measureRow(workload) {
    const { own, first, caller, answer: expected } = measureOurs(workload, inputs.values(workload));
    progress(`ndreduce ${formatTime(own)}, caller's ${formatTime(caller)}`);
    const results = [];
    for (const peer of peers.filter(({ rows }) => rows.has(workload))) {
      const input = inputs.file(workload);
      const result = await measurePeer(peer, workload, { input, folder, expected });
      progress(`, ${peer.name} ${result.problem ?? formatTime(result.seconds)}`);
      results.push(result);
    }
    return { workload, own, first, caller, peers: results };
  }

  const rows = [];
  for (const [index, workload] of workloads.entries()) {
    progress(`[${index + 1}/${workloads.length}] ${formatRow(workload)}: `);
    try {
      rows.push(await measureRow(workload));
    } catch (error) {
      progress(`FAILED: ${error.message}`);
    }
    progress('\n');
    // Signals and finalizers run only when the event loop turns.
    await setImmediate();
  }
  return rows;
}

async function main() {
  const { help, workloads, peers: wanted, docs } = parseOptions(process.argv.slice(2));
  if (help) return console.log(USAGE);
  // A page that cannot take the table is better found now than after minutes of measuring.
  if (docs) readPage(docs);

  const peers = await findPeers(wanted, workloads);
  const rows = await measureRows(workloads, peers);
  const bandwidths = bySize(rows).map(({ size }) => ({ size, bandwidth: measureBandwidth(size) }));
  const run = { rows, peers, bandwidths };
  if (rows.length > 0) console.log(`\n${formatReport(run)}`);
  if (rows.length < workloads.length) {
    const failures = `${workloads.length - rows.length} of ${workloads.length} rows failed`;
    throw new Error(docs ? `${failures}, so nothing was written` : failures);
  }
  if (docs) progress(`\nWrote ${publish(run, docs)} and its chart.\n`);
}

main().catch((error) => {
  console.error(`bench:peers: ${error.message}`);
  process.exitCode = 1;
});

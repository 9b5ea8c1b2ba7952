// Finds the peers and runs them. A runner answers two requests, both with `suite` and `peer`:
//   { workloads } → { version, supported: [boolean], lacks? }
//   { workload, files, output, sampling } → [{ seconds, answer }], one for each way it has
// `files` hold the inputs, and each `answer` is a file of float64 whose path begins `output`.
import { rmSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findDifference } from './answers.js';
import { readValues } from './data.js';
import { createServer } from './processes.js';

const PYTHON_RUNNER = fileURLToPath(new URL('../peers/python/run.py', import.meta.url));
const JAVASCRIPT_RUNNER = fileURLToPath(new URL('../peers/javascript/run.js', import.meta.url));

const listed = process.env.NDREDUCE_PYTHON?.split(delimiter).filter(Boolean);
const pythons = (listed?.length ? listed : ['python3', '/usr/bin/python3']).map((interpreter) =>
  createServer(interpreter, [PYTHON_RUNNER]),
);

/** A process for each request, so that no peer is slowed by type feedback left from other work. */
const freshNode = {
  async ask(request) {
    const server = createServer(process.execPath, [JAVASCRIPT_RUNNER]);
    try {
      return await server.ask(request);
    } finally {
      await server.stop();
    }
  },
};

export const stopPeers = () => Promise.all(pythons.map((python) => python.stop()));

/** The peer under the interpreter that has its newest version, or with why it is `missing`. */
export async function findPeer(suite, peer, workloads) {
  const attempts = await Promise.allSettled(
    (peer.language === 'python' ? pythons : [freshNode]).map(async (server) => {
      const ask = (request) => server.ask({ suite, peer: peer.name, ...request });
      const { supported, ...about } = await ask({ workloads });
      const rows = new Set(workloads.filter((_, index) => supported[index]));
      return { ...peer, ...about, ask, rows };
    }),
  );
  const [newest] = attempts
    .filter(({ status }) => status === 'fulfilled')
    .map(({ value }) => value)
    .sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }));
  return newest ?? { ...peer, missing: attempts[0].reason.message, rows: new Set() };
}

/** The `seconds` of the peer's fastest way to the `expected` answer, and any way's `problem`. */
export async function measurePeer(peer, request, expected) {
  let ways;
  try {
    ways = await peer.ask(request);
  } catch (error) {
    return { problem: `failed (${error.message})` };
  }
  const checked = ways.map(({ seconds, answer }) => {
    const difference = findDifference(request.workload, expected, readValues(answer, 'float64'));
    rmSync(answer);
    return { seconds, difference };
  });
  const times = checked.filter(({ difference }) => !difference).map(({ seconds }) => seconds);
  const difference = checked.find((way) => way.difference)?.difference;
  if (times.length === 0) return { problem: `wrong (${difference})` };
  return { seconds: Math.min(...times), problem: difference && `wrong in one way (${difference})` };
}

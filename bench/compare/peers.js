// Finds the peers and runs them. Each row of each peer gets a fresh process, so no peer is slowed
// by a heap or by type feedback left from other work.
//
// A runner takes a peer's name and a JSON request, and prints a JSON reply as its last line:
//   { workloads } → { version, supported: [boolean], lacks? }
//   { workload, input, output, sampling } → [{ seconds, answer }], one for each way it has
// `input` is a file of raw values, and each `answer` a file of float64 whose path begins `output`.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { findDifference } from './answers.js';
import { readValues } from './data.js';
import { SAMPLING } from './timing.js';

export const PEERS = [
  { name: 'numpy', language: 'python' },
  { name: 'bottleneck', language: 'python' },
  { name: 'numpy-ts', language: 'javascript' },
  { name: 'tfjs', language: 'javascript' },
  { name: 'ndarray-ops', language: 'javascript' },
  { name: 'd3-array', language: 'javascript' },
  { name: 'compute-io', language: 'javascript' },
  { name: 'typed-array', language: 'javascript' },
];

const RUNNERS = {
  python: fileURLToPath(new URL('../peers/python/run.py', import.meta.url)),
  javascript: fileURLToPath(new URL('../peers/javascript/run.js', import.meta.url)),
};
const TIMEOUT_SECONDS = 120;

// The two settings left out would override OpenBLAS's own detection of the processor.
const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
const ENVIRONMENT = {
  ...inherited,
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
  MKL_NUM_THREADS: '1',
  VECLIB_MAXIMUM_THREADS: '1',
  PYTHONDONTWRITEBYTECODE: '1',
};

async function ask({ name, language, interpreter }, request) {
  const args = [RUNNERS[language], name, JSON.stringify(request)];
  const options = { env: ENVIRONMENT, timeout: TIMEOUT_SECONDS * 1000 };
  try {
    const { stdout } = await promisify(execFile)(interpreter, args, options);
    return JSON.parse(stdout.trim().split('\n').at(-1));
  } catch (error) {
    if (error.killed) throw new Error(`no answer in ${TIMEOUT_SECONDS} s`);
    throw new Error(error.stderr?.trim().split('\n').at(-1) || error.signal || error.message);
  }
}

function interpretersFor(language) {
  if (language === 'javascript') return [process.execPath];
  const listed = process.env.NDREDUCE_PYTHON?.split(delimiter).filter(Boolean);
  return listed?.length ? listed : ['python3', '/usr/bin/python3'];
}

/** The peer with the interpreter that has its newest version, or with why it is `missing`. */
export async function findPeer(peer, workloads) {
  const attempts = await Promise.allSettled(
    interpretersFor(peer.language).map(async (interpreter) => {
      const { supported, ...about } = await ask({ ...peer, interpreter }, { workloads });
      const rows = new Set(workloads.filter((_, index) => supported[index]));
      return { ...peer, ...about, interpreter, rows };
    }),
  );
  const [newest] = attempts
    .filter(({ status }) => status === 'fulfilled')
    .map(({ value }) => value)
    .sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }));
  return newest ?? { ...peer, missing: attempts[0].reason.message, rows: new Set() };
}

/**
 * The `seconds` of the peer's fastest way to the `expected` answer, or else its `problem`.
 * `detail` says what went wrong, even where another way was right.
 */
export async function measurePeer(peer, workload, { input, folder, expected }) {
  const { name, language } = peer;
  const output = join(folder, 'answer');
  let ways;
  try {
    ways = await ask(peer, { workload, input, output, sampling: SAMPLING });
  } catch (error) {
    return { name, language, problem: 'failed', detail: error.message };
  }
  const checked = ways.map(({ seconds, answer }) => {
    const difference = findDifference(workload, expected, readValues(answer, 'float64'));
    rmSync(answer);
    return { seconds, difference };
  });
  const times = checked.filter(({ difference }) => !difference).map(({ seconds }) => seconds);
  const detail = checked.find(({ difference }) => difference)?.difference;
  return times.length > 0
    ? { name, language, seconds: Math.min(...times), detail }
    : { name, language, problem: 'wrong', detail };
}

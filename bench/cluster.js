// Reduces a compressed Zarr array on one and on two worker processes, through a Redis of its own.
import { deepStrictEqual } from 'node:assert';
import { linkSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mean, reduceChunks, round, variance } from 'ndreduce';
import { createCluster } from 'ndreduce/bullmq';
import * as zarr from 'zarrita';
import { forkWorker, startRedis } from '../examples/cluster/processes.js';
import { createArray, opener, writeArray } from '../examples/cluster/store.js';
import { figure, markdownTable, randomArray, report } from './tools.js';

const CHUNK = [100, 100, 100];
const CHUNK_BYTES = 4e6;
const CHUNKS = 256;
const ROUNDS = 3;
const CALLS = {
  '`variance` of the whole': [variance, 'large', {}],
  '`mean` along dimension 0': [mean, 'large', { dim: 0 }],
  // Its jobs have one chunk of a single row each, so they cost all that a job does but the work.
  idle: [mean, 'tiny', { dim: 0 }],
};

/** Every chunk is the same file, so the store is quick to write. Gives how much it is compressed. */
async function writeStore(folder) {
  const shape = CHUNK.with(0, CHUNK[0] * CHUNKS);
  const large = await createArray(folder, 'large', { shape, chunkShape: CHUNK, dtype: 'float32' });
  const { data, strides } = round(randomArray(CHUNK, 'float32'));
  const first = [zarr.slice(0, CHUNK[0]), null, null];
  await zarr.set(large, first, { data, shape: CHUNK, stride: [...strides] });
  const fileOf = (i) => join(folder, `large/c/${i}/0/0`);
  for (let i = 1; i < CHUNKS; i++) {
    mkdirSync(join(fileOf(i), '..'), { recursive: true });
    linkSync(fileOf(0), fileOf(i));
  }
  await writeArray(folder, 'tiny', randomArray([64, 1]), [1, 1]);
  return CHUNK_BYTES / statSync(fileOf(0)).size;
}

/** For each call, the best of a few runs: its seconds, this process's CPU seconds, and its jobs. */
async function timeCalls(reduce) {
  const timings = {};
  for (const [call, [op, name, options]] of Object.entries(CALLS)) {
    const runs = [];
    for (let i = 0; i < ROUNDS; i++) {
      let jobs = 0;
      const [start, usage] = [performance.now(), process.cpuUsage()];
      const { data } = await reduce(op, name, { ...options, onProgress: () => jobs++ });
      const { user, system } = process.cpuUsage(usage);
      runs.push({
        seconds: (performance.now() - start) / 1000,
        cpu: (user + system) / 1e6,
        jobs,
        data,
      });
    }
    [timings[call]] = runs.sort((a, b) => a.seconds - b.seconds);
  }
  return timings;
}

function calculation({ seconds, jobs }, { cpu }, overhead, compression) {
  const [bytes, workers, jobBytes] = [1e13, 100, 64 * CHUNK_BYTES];
  const rate = (CHUNKS * CHUNK_BYTES) / (seconds - jobs * overhead);
  const count = Math.ceil(bytes / jobBytes);
  const total = (bytes / rate + count * overhead) / workers;
  const rows = [
    ['Jobs, of 256 MB each', count.toLocaleString('en')],
    ['Seconds of work in a job', figure(jobBytes / rate)],
    ['Minutes in all', figure(total / 60)],
    ['Jobs a second through Redis', figure(count / total)],
    [
      'Share of a core that the calling process needs',
      `${figure((100 * count * (cpu / jobs)) / total)}%`,
    ],
    ['GB/s that the storage has to deliver, compressed', figure(bytes / compression / total / 1e9)],
  ];
  return `What follows is a calculation from those figures, and not a measurement. It takes each worker to have a
core like this one, and the storage to keep up.

${markdownTable(['`mean` along dimension 0 of 10 TB, on 100 workers', 'Calculated'], rows)}`;
}

function reportOn([here, one, two], compression) {
  const names = Object.keys(CALLS).slice(0, -1);
  const overhead = one.idle.seconds / one.idle.jobs;
  const rows = names.map((call) => {
    for (const run of [one, two]) deepStrictEqual(run[call].data, here[call].data);
    return [
      call,
      ...[here, one, two].map((run) => `${figure(run[call].seconds)} s`),
      `${(one[call].seconds / two[call].seconds).toFixed(2)}×`,
      `${figure((1000 * here[call].seconds) / one[call].jobs)} ms`,
    ];
  });
  const store = `${figure((CHUNKS * CHUNK_BYTES) / 1e9)} GB of float32, compressed ${figure(compression)}× by zstd`;
  const head = [store, '`reduceChunks`', 'One worker', 'Two workers', 'Gain', 'Work in a job'];
  const sections = [
    markdownTable(head, rows),
    `A job with next to no work takes ${figure(1000 * overhead)} ms, from being added to being merged.`,
    calculation(one[names[1]], two[names[1]], overhead, compression),
  ];
  report('cluster', sections.join('\n\n'));
}

const folder = mkdtempSync(join(tmpdir(), 'ndreduce-'));
const stops = [() => rmSync(folder, { recursive: true })];
try {
  const compression = await writeStore(folder);
  const open = opener(folder);
  const runs = [
    await timeCalls(async (op, name, options) => reduceChunks(op, await open(name), options)),
  ];
  const { connection, stop } = await startRedis(folder);
  const cluster = createCluster({ connection, open });
  stops.push(stop, () => cluster.close());
  for (let workers = 1; workers <= 2; workers++) {
    const script = new URL('../examples/cluster/worker.js', import.meta.url);
    stops.push((await forkWorker(script, { connection, folder })).stop);
    runs.push(await timeCalls(cluster.reduce));
  }
  reportOn(runs, compression);
} finally {
  for (const stop of stops.reverse()) await stop();
}

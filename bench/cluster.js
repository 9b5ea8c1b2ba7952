// Reduces a compressed Zarr array on one and on two worker processes, through a Redis of its own.
import { deepStrictEqual } from 'node:assert';
import { linkSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { mean, reduceChunks, round } from 'ndreduce';
import { createCluster } from 'ndreduce/bullmq';
import * as zarr from 'zarrita';
import { forkWorker, startRedis, temporaryFolder } from '../examples/cluster/processes.js';
import { createArray, opener, writeArray } from '../examples/cluster/store.js';
import { figure, markdownTable, randomArray, report } from './tools.js';

// The calculation is for a core each. The workers inherit this.
process.env.NDREDUCE_THREADS = '1';

const CHUNK = [100, 100, 100];
const CHUNK_BYTES = 4e6;
const CHUNKS = 96;
const ROUNDS = 2;
const OPTIONS = { dim: 0 };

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
  await writeArray(folder, 'tiny', randomArray([16, 1]), [1, 1]);
  return CHUNK_BYTES / statSync(fileOf(0)).size;
}

/** The best of a few runs: its seconds, this process's CPU seconds, and its jobs. */
async function timeMean(reduce, name) {
  const runs = [];
  for (let i = 0; i < ROUNDS; i++) {
    let jobs = 0;
    const [start, usage] = [performance.now(), process.cpuUsage()];
    const { data } = await reduce(mean, name, { ...OPTIONS, onProgress: () => jobs++ });
    const { user, system } = process.cpuUsage(usage);
    runs.push({
      seconds: (performance.now() - start) / 1000,
      cpu: (user + system) / 1e6,
      jobs,
      data,
    });
  }
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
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

function reportOn({ here, one, two, idle }, compression) {
  for (const run of [one, two]) deepStrictEqual(run.data, here.data);
  const overhead = idle.seconds / idle.jobs;
  const store = `${figure((CHUNKS * CHUNK_BYTES) / 1e6)} MB of float32, compressed ${figure(compression)}× by zstd`;
  const rows = [
    ['`reduceChunks`', `${figure(here.seconds)} s`],
    ['One worker', `${figure(one.seconds)} s`],
    ['Two workers', `${figure(two.seconds)} s`],
    ['Two workers against one', `${(one.seconds / two.seconds).toFixed(2)}×`],
    [`The work in each of its ${one.jobs} jobs`, `${figure((1000 * here.seconds) / one.jobs)} ms`],
    ['The cost of a job that has next to no work', `${figure(1000 * overhead)} ms`],
  ];
  const table = markdownTable([`\`mean\` along dimension 0 of ${store}`, 'Measured'], rows);
  report('cluster', `${table}\n\n${calculation(one, two, overhead, compression)}`);
}

const folder = temporaryFolder();
const stops = [];
try {
  const compression = await writeStore(folder);
  const open = opener(folder);
  const here = await timeMean(
    async (op, name, options) => reduceChunks(op, await open(name), options),
    'large',
  );
  const { connection, stop } = await startRedis(folder);
  const cluster = createCluster({ connection, open });
  stops.push(stop, () => cluster.close());
  const script = new URL('../examples/cluster/worker.js', import.meta.url);
  const addWorker = async () => stops.push((await forkWorker(script, { connection, folder })).stop);
  await addWorker();
  const one = await timeMean(cluster.reduce, 'large');
  // Its jobs have one element each, so they cost all that a job does but the work.
  const idle = await timeMean(cluster.reduce, 'tiny');
  await addWorker();
  reportOn({ here, one, idle, two: await timeMean(cluster.reduce, 'large') }, compression);
} finally {
  for (const stop of stops.reverse()) await stop();
}

// Stores the precipitation grid as a Zarr array, and reduces it on two worker processes through a Redis.
import { cos, groups, max, mean, multiply } from 'ndreduce';
import { createCluster } from 'ndreduce/bullmq';
import { loadPrecipitation } from '../datasets.js';
import { showProgress } from '../progress.js';
import { forkWorker, startRedis, temporaryFolder } from './processes.js';
import { opener, writeArray } from './store.js';

const { grid, latitudeOf } = loadPrecipitation();
const [rows, columns] = grid.shape;
const latitudes = Array.from({ length: rows }, (_, row) => latitudeOf(row));
const zoneOf = (latitude) => ['tropical', 'temperate', 'polar'][(latitude > 23) + (latitude > 66)];
const zones = groups(latitudes.map((latitude) => Array(columns).fill(zoneOf(Math.abs(latitude)))));
const areas = cos(multiply(latitudes, Math.PI / 180)).reshape([rows, 1]);

const folder = temporaryFolder();
const stops = [];
try {
  await writeArray(folder, 'precipitation', grid, [10, 16]);
  const { connection, stop } = await startRedis(folder);
  stops.push(stop);
  for (let i = 0; i < 2; i++) {
    const script = new URL('./worker.js', import.meta.url);
    stops.push((await forkWorker(script, { connection, queue: 'climate', folder })).stop);
  }
  console.log(`Redis is on port ${connection.port}, with two workers.`);

  const cluster = createCluster({ connection, queue: 'climate', open: opener(folder) });
  stops.push(() => cluster.close());
  const { keys, values } = await cluster.reduce({ mean, max }, 'precipitation', {
    groups: zones,
    weights: areas,
    onProgress: showProgress,
    signal: AbortSignal.timeout(60_000),
  });
  console.log('\nMillimetres a year, with the mean weighted by area:');
  const rowOf = (i) => ({ mean: Math.round(values.mean.get(i)), max: values.max.get(i) });
  console.table(Object.fromEntries(keys.map((zone, i) => [zone, rowOf(i)])));
} finally {
  for (const stop of stops.reverse()) await stop();
}

// Stores the precipitation grid as a compressed Zarr array, and reduces it chunk by chunk.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import FileSystemStore from '@zarrita/storage/fs';
import { argmax, mean, reduceChunks } from 'ndreduce';
import * as zarr from 'zarrita';
import { loadPrecipitation } from './datasets.js';
import { showProgress } from './progress.js';

const { grid, latitudeOf } = loadPrecipitation();
const folder = mkdtempSync(join(tmpdir(), 'ndreduce-'));
try {
  const store = new FileSystemStore(folder);
  const codecs = [
    { name: 'bytes', configuration: { endian: 'little' } },
    { name: 'zstd', configuration: { level: 3 } },
  ];
  const shape = [...grid.shape];
  const created = await zarr.create(zarr.root(store), {
    shape,
    chunkShape: [10, 16],
    dtype: 'float64',
    codecs,
  });
  await zarr.set(created, null, { data: grid.data, shape, stride: [...grid.strides] });

  const source = await zarr.open(store, { kind: 'array' });
  const signal = AbortSignal.timeout(60_000);
  const means = await reduceChunks(mean, source, { dim: 1, signal, onProgress: showProgress });
  const wettest = argmax(means).get();
  console.log(
    `\nThe wettest latitude is ${latitudeOf(wettest)}°, with ${means.get(wettest).toFixed(0)} mm a year.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}

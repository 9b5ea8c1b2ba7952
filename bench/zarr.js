// Writes a 4 GB Zarr array to a temporary folder, and reduces it in a process of its own.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import FileSystemStore from '@zarrita/storage/fs';
import * as nd from 'ndreduce';
import * as zarr from 'zarrita';
import {
  figure,
  inFreshProcess,
  markdownTable,
  peakMegabytes,
  randomArray,
  report,
} from './tools.js';

const SHAPE = [1000, 1000, 1000];
const CHUNK = [100, 100, 100];
const CALLS = {
  '`variance` of the whole': [nd.variance, {}],
  '`mean` along dimension 0': [nd.mean, { dim: 0 }],
};

async function write(folder) {
  const store = new FileSystemStore(folder);
  const codecs = [{ name: 'bytes', configuration: { endian: 'little' } }];
  await zarr.create(zarr.root(store), {
    shape: SHAPE,
    chunkShape: CHUNK,
    dtype: 'float32',
    codecs,
  });
  const { data } = randomArray(CHUNK, 'float32');
  for (let i = 0; i < 1000; i++) {
    const key = [...String(i).padStart(3, '0')].join('/');
    await store.set(`/c/${key}`, new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  }
}

async function reduce(folder, name) {
  const source = await zarr.open(new FileSystemStore(folder), { kind: 'array' });
  const [op, options] = CALLS[name];
  await nd.reduceChunks(op, source, options);
  return [name, figure(process.uptime()), figure(peakMegabytes())];
}

const [given, name] = process.argv.slice(2);
if (name in CALLS) {
  console.log(JSON.stringify(await reduce(given, name)));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'ndreduce-'));
  try {
    await write(folder);
    const rows = Object.keys(CALLS).map((call) => inFreshProcess(import.meta.url, folder, call));
    report(
      'zarr',
      markdownTable(['4 GB of float32 in 4 MB chunks', 'Seconds', 'Peak MB of the process'], rows),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

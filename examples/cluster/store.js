import FileSystemStore from '@zarrita/storage/fs';
import * as zarr from 'zarrita';

/** The `open` of a cluster and of its workers, for the arrays of the store in `folder`. */
export function opener(folder) {
  const root = zarr.root(new FileSystemStore(folder));
  return (name) => zarr.open(root.resolve(name), { kind: 'array' });
}

/** A new, compressed array in that store. */
export function createArray(folder, name, { shape, chunkShape, dtype }) {
  const codecs = [
    { name: 'bytes', configuration: { endian: 'little' } },
    { name: 'zstd', configuration: { level: 3 } },
  ];
  const location = zarr.root(new FileSystemStore(folder)).resolve(name);
  return zarr.create(location, { shape: [...shape], chunkShape, dtype, codecs });
}

/** Stores an array of ndreduce there. */
export async function writeArray(folder, name, { shape, dtype, data, strides }, chunkShape) {
  const created = await createArray(folder, name, { shape, chunkShape, dtype });
  await zarr.set(created, null, { data, shape: [...shape], stride: [...strides] });
}

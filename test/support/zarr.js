import { array } from 'ndreduce';
import * as zarr from 'zarrita';

export const BYTES = { name: 'bytes', configuration: { endian: 'little' } };

/** Stores `x` as a Zarr array of version 3. `location` is a store, or a place in one. */
export async function toZarr(x, chunkShape, location = new Map(), codecs = [BYTES], more = {}) {
  const { shape, dtype, data, strides } = array(x, { order: 'row-major' });
  const stored = await zarr.create(location.store ? location : zarr.root(location), {
    shape: [...shape],
    chunkShape,
    dtype,
    codecs,
    fillValue: dtype === 'int64' ? 0 : 7,
    ...more,
  });
  if (x.length > 0) await zarr.set(stored, null, { data, shape: [...shape], stride: [...strides] });
  return stored;
}

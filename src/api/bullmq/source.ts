import type { Callback } from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import { ReadError, untilAborted, type Watch } from '../../dispatch/pieces/chunks/watch.js';
import { isZarr, ZarrSource } from '../../dispatch/pieces/chunks/zarr-source.js';

/** The source of a name, from the user's `open`. */
export async function openSource(
  caller: string,
  open: Callback,
  name: string,
  decode: boolean,
  watch: Watch,
): Promise<ZarrSource> {
  const { signal } = watch.control;
  const array = await untilAborted(signal, () => open(name)).catch((cause) => {
    signal?.throwIfAborted();
    throw new ReadError(`${caller}: could not open the source '${name}'`, cause);
  });
  if (isZarr(array)) return ZarrSource.open(caller, array, decode, watch);
  throw wrongKind(caller, `what open gives for the source '${name}'`, 'a zarrita array', array);
}

/** The public types name nothing of BullMQ, so they can be checked where it is not installed. */
import type { ZarrArray } from '../../dispatch/pieces/chunks/zarr-source.js';

export interface QueueSettings {
  /** The Redis to use: ioredis options such as `{ host, port }`, a URL, or a client. There is no default. */
  connection: object | string;
  /** The name of the queue; `'ndreduce'` by default. */
  queue?: string | undefined;
  /** Gives the zarrita array of a name. It is all that a job can reach. */
  open(name: string): ZarrArray | Promise<ZarrArray>;
}

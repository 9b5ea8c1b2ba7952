/** What the caller sees of a reduction while it reads chunks: progress, failed reads, and stopping. */
import { describe } from '../../../core/errors.js';

/** How far `reduceChunks` has come. */
export interface Progress {
  /** The chunks reduced so far. */
  done: number;
  /** How many there are, where the source says. */
  total: number | undefined;
}

export interface Control {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** How many chunks of a Zarr array are read at once; 4 by default. */
  concurrency?: number | undefined;
}

/** A failure of the source, and not of the call, so it may pass. */
export class ReadError extends Error {
  constructor(what: string, cause: unknown) {
    super(`${what}: ${cause instanceof Error ? cause.message : describe(cause)}`, { cause });
  }
}

/** The longest that timers, and so an abort or a repaint, wait on chunks that come at once. */
const BREATH_MS = 30;

/** Waits for `work`, but no longer than until an abort. */
export async function untilAborted<T>(
  signal: AbortSignal | undefined,
  work: () => T | Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  let stop = (): void => {};
  try {
    return await new Promise<T>((resolve, reject) => {
      stop = () => reject(signal?.reason);
      signal?.addEventListener('abort', stop);
      Promise.resolve(work()).then(resolve, reject);
    });
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

export class Watch {
  readonly control: Control;
  readonly #caller: string;
  #done = 0;
  #breathed = Date.now();

  constructor(caller: string, control: Control) {
    this.#caller = caller;
    this.control = control;
  }

  /** Waits for the part of the source that an error is to call `name`. */
  async receive<T>(name: string, read: () => T | Promise<T>): Promise<T> {
    const { signal } = this.control;
    try {
      return await untilAborted(signal, read);
    } catch (cause) {
      signal?.throwIfAborted();
      throw new ReadError(`${this.#caller}: could not read ${name}`, cause);
    }
  }

  /** Reports that `count` more chunks have been reduced. */
  async advance(total: number | undefined, count = 1): Promise<void> {
    this.#done += count;
    this.control.onProgress?.({ done: this.#done, total });
    if (Date.now() - this.#breathed > BREATH_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.#breathed = Date.now();
    }
    this.control.signal?.throwIfAborted();
  }
}

/** What the two kinds of chunk source share: the call on the whole, progress, and stopping. */
import type { DType } from '../../core/dtypes.js';
import { describe } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { NDArray } from '../../core/ndarray.js';
import type { Order, Shape } from '../../core/shape.js';
import { resolveCall } from '../reduce/call.js';
import type { Engine } from '../reduce/define.js';
import type { Call } from '../reduce/definition.js';

/** How far `reduceChunks` has come. */
export interface Progress {
  /** The chunks reduced so far. */
  done: number;
  /** How many there are, where the source says. */
  total: number | undefined;
}

export interface ChunkOptions {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** How many chunks of a Zarr array are read at once; 4 by default. */
  concurrency?: number | undefined;
}

export const CALLER = 'reduceChunks';

/** The longest that timers, and so an abort or a repaint, wait on chunks that come at once. */
const BREATH_MS = 30;

export class ChunkJob {
  readonly engine: Engine;
  readonly args: readonly unknown[];
  /** The reduction's options. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly control: ChunkOptions;
  #done = 0;
  #breathed = Date.now();

  constructor(
    engine: Engine,
    args: unknown[],
    options: Record<string, unknown>,
    control: ChunkOptions,
  ) {
    this.engine = engine;
    this.args = args;
    this.options = options;
    this.control = control;
  }

  /** The checked call on a whole of `shape`. Its array is a stand-in, with no data of its own. */
  wholeCall(
    dtype: DType,
    shape: Shape,
    order: Order,
    args = this.args,
    options = this.options,
  ): Call {
    const data = allocate(CALLER, dtype, 1);
    const whole = new NDArray(
      dtype,
      data,
      shape,
      shape.map(() => 0),
      0,
      order,
    );
    return resolveCall(
      this.engine.definition,
      this.engine.checks,
      [whole, ...args, options],
      false,
    );
  }

  /** Waits for the chunk `name`, but no longer than until an abort. */
  async receive<T>(name: string, read: () => T | Promise<T>): Promise<T> {
    const { signal } = this.control;
    signal?.throwIfAborted();
    let stop = (): void => {};
    try {
      return await new Promise<T>((resolve, reject) => {
        stop = reject;
        signal?.addEventListener('abort', stop);
        Promise.resolve(read()).then(resolve, reject);
      });
    } catch (cause) {
      signal?.throwIfAborted();
      const reason = cause instanceof Error ? cause.message : describe(cause);
      throw new Error(`${CALLER}: could not read chunk ${name}: ${reason}`, { cause });
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }

  async advance(total: number | undefined): Promise<void> {
    this.#done++;
    this.control.onProgress?.({ done: this.#done, total });
    if (Date.now() - this.#breathed > BREATH_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.#breathed = Date.now();
    }
    this.control.signal?.throwIfAborted();
  }
}

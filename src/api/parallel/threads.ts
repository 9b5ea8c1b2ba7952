import { Tinypool } from 'tinypool';
import type { Task } from './worker.js';

type Thread = Tinypool['threads'][number];

const DIED = 'pool.reduce: a worker died';

/** Worker threads that start with the first task, and are replaced when they die. */
export class Threads {
  readonly #count: number;
  readonly #watched = new WeakSet<Thread>();
  #pool: Tinypool | undefined;

  constructor(count: number) {
    this.#count = count;
  }

  run(task: Task): Promise<unknown> {
    this.#pool ??= new Tinypool({
      filename: new URL('./worker.js', import.meta.url).href,
      minThreads: this.#count,
      maxThreads: this.#count,
      // A worker that waits on an atomic never collects the shared arrays that it is done with.
      useAtomics: false,
      // The flags of the main script, such as --input-type, need not suit a worker.
      execArgv: [],
    });
    // The death of an idle worker concerns no call.
    if (this.#pool.listenerCount('error') === 0) this.#pool.on('error', () => {});
    const pool = this.#pool;
    const result = pool.run(task);
    this.#watch();
    return result.catch((error) => {
      throw pool === this.#pool ? error : new Error(DIED, { cause: error });
    });
  }

  async close(): Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    await pool?.destroy();
  }

  /** tinypool replaces a worker that throws but overlooks one that exits, so an exit is made an error. */
  #watch(): void {
    for (const thread of this.#pool?.threads ?? []) {
      if (this.#watched.has(thread)) continue;
      this.#watched.add(thread);
      thread.once('error', () => this.#recover());
      thread.once('exit', () => {
        if (this.#pool?.threads.includes(thread)) thread.emit('error', new Error(DIED));
      });
    }
  }

  /**
   * tinypool stops replacing workers once one has died as it started. With none left, its queue
   * would wait for ever, so it is closed, which rejects those tasks. The next task starts afresh.
   */
  #recover(): void {
    if (this.#pool?.threads.length === 0) void this.close();
    else this.#watch();
  }
}

import { Tinypool } from 'tinypool';
import type { Task } from './worker.js';

type Thread = Tinypool['threads'][number];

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
    const result = this.#pool.run(task);
    this.#watch();
    return result;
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
      thread.once('exit', () => {
        if (this.#pool?.threads.includes(thread))
          thread.emit('error', new Error('pool.reduce: a worker died'));
        this.#watch();
      });
    }
  }
}

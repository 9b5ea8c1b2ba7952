import { type ConnectionOptions, type IRedisClient, Queue } from 'bullmq';
import { untilAborted } from '../../dispatch/pieces/chunks/watch.js';
import { CALLER, type JobData } from './wire.js';

/** A Redis that has never answered is given less time than one that may be restarting. */
const BRIEF_MS = 5000;
/** A wait is counted in steps, so that a stretch in which this process was too busy to listen is only one. */
const STEPS = 10;

/** A cluster's connection to Redis. Commands wait through an outage, so each wait here has a limit. */
export class Link {
  readonly queue: Queue<JobData>;
  /** How many times the connection has been lost. */
  outages = 0;
  readonly #timeout: number;
  #client: IRedisClient | undefined;
  #lastError: Error | undefined;

  constructor(name: string, connection: ConnectionOptions, timeout: number) {
    this.#timeout = timeout;
    this.queue = new Queue(name, { connection });
    this.queue.on('error', (error) => {
      this.#lastError = error;
    });
    this.queue.on('ioredis:close', () => this.outages++);
  }

  /** The client under the queue, once it has connected. */
  async client(): Promise<IRedisClient> {
    this.#client ??= await this.queue.getBackend().client;
    return this.#client;
  }

  /** Waits for the answer to some commands, until `signal` aborts or Redis has been silent for too long. */
  answer<T>(commands: Promise<T>, signal?: AbortSignal): Promise<T> {
    const limit = this.#client ? this.#timeout : Math.min(this.#timeout, BRIEF_MS);
    return this.#within(limit, commands, signal);
  }

  /** Waits for commands whose failure is to change nothing, if Redis is there. If not, they run when it is back. */
  async attempt(commands: Promise<unknown>): Promise<void> {
    const limit = this.#client?.status === 'ready' ? Math.min(this.#timeout, BRIEF_MS) : 0;
    await this.#within(limit, commands).catch(() => {});
  }

  /** Does not wait for Redis, which may be gone. A client that the user gave stays open. */
  close(): Promise<void> {
    return this.queue.getBackend().close(true);
  }

  async #within<T>(limit: number, commands: Promise<T>, signal?: AbortSignal): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_resolve, reject) => {
      let steps = 0;
      timer = setInterval(
        () => {
          if (++steps < STEPS) return;
          const cause = this.#lastError;
          const reason = cause ? `: ${cause.message || Reflect.get(cause, 'code')}` : '';
          reject(new Error(`${CALLER}: could not reach Redis in ${limit} ms${reason}`, { cause }));
        },
        Math.ceil(limit / STEPS),
      );
    });
    const answered = Promise.race([commands, silence]);
    // After an abort nothing else waits for it.
    answered.catch(() => {});
    try {
      return await untilAborted(signal, () => answered);
    } finally {
      clearInterval(timer);
    }
  }
}

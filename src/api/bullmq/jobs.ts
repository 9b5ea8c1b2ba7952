/**
 * The jobs of one call. BullMQ hands them out, tries them again and recovers them from dead workers. Their
 * outcomes are taken in order and once each, so neither who ran a job nor how often can change the result.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { JobsOptions } from 'bullmq';
import type { Outcome } from '../../dispatch/pieces/chunks/plan.js';
import { errorOf } from './failure.js';
import type { Link } from './link.js';
import { type JobData, keyOfCall, readOutcome, VERSION } from './wire.js';

/** What a cluster that has died leaves behind is dropped after this long. */
const KEEP_SECONDS = 24 * 3600;
const RENEW_MS = 3600_000;

const JOB_OPTIONS: JobsOptions = {
  attempts: 5,
  backoff: { type: 'exponential', delay: 200 },
  removeOnComplete: { age: KEEP_SECONDS },
  removeOnFail: { age: KEEP_SECONDS },
};

/** Redis holds this many jobs of a call, and so many more for each that has been seen running at once. */
const AHEAD = 8;
const AHEAD_PER_WORKER = 3;

/**
 * Only the earliest job is asked after, so polling costs little, and there is no event to miss in an outage.
 * The pause is a share of the time so far, which is thus all that it can add.
 */
function pauseAfter(milliseconds: number): number {
  return Math.min(Math.max(2, milliseconds / 50), 100);
}

export class Jobs {
  readonly #link: Link;
  readonly #description: string;
  readonly #count: number;
  readonly #signal: AbortSignal;
  readonly #call = randomUUID();
  readonly #began = performance.now();
  readonly #outagesBefore: number;
  /** The jobs before the first number have been collected and removed, and those from the second on not added. */
  #collected = 0;
  #added = 0;
  #everAdded = 0;
  #mostActive = 0;
  #describedAt = -Infinity;
  /** The latest commands, which may still be waiting for Redis when the call has been given up. */
  #latest: Promise<unknown> = Promise.resolve();

  constructor(link: Link, description: string, count: number, signal: AbortSignal) {
    this.#link = link;
    this.#description = description;
    this.#count = count;
    this.#signal = signal;
    this.#outagesBefore = link.outages;
  }

  /** The outcome of the next batch. */
  async next(): Promise<Outcome> {
    await this.#link.answer(this.#link.client(), this.#signal);
    for (;;) {
      this.#signal.throwIfAborted();
      const look = this.#look();
      this.#latest = look;
      const outcome = await this.#link.answer(look, this.#signal);
      if (outcome) return outcome;
      await setTimeout(pauseAfter(performance.now() - this.#began));
    }
  }

  /** Removes all that the call has in Redis. */
  clear(): Promise<void> {
    const removeAll = async (): Promise<void> => {
      const client = await this.#link.client();
      // A Redis that has restarted from an older copy of its data may have jobs that were collected.
      const first = this.#link.outages > this.#outagesBefore ? 0 : this.#collected;
      const batches = Array.from({ length: this.#everAdded - first }, (_, i) => first + i);
      await Promise.all(batches.map((batch) => this.#remove(batch)));
      await client.del(keyOfCall(this.#link.queue, this.#call));
    };
    return this.#link.attempt(this.#latest.then(removeAll, removeAll));
  }

  async #look(): Promise<Outcome | undefined> {
    const { queue } = this.#link;
    await this.#fill();
    const batch = this.#collected;
    const id = this.#idOf(batch);
    const [state, active] = await Promise.all([queue.getJobState(id), queue.getActiveCount()]);
    this.#mostActive = Math.max(this.#mostActive, active);
    const isOver = state === 'completed' || state === 'failed';
    const job = isOver ? await queue.getJob(id) : undefined;
    if (!job) {
      // Where Redis has lost the job, all are added again. BullMQ ignores those that it still has.
      if (isOver || state === 'unknown') [this.#added, this.#describedAt] = [batch, -Infinity];
      return undefined;
    }
    if (state === 'failed') throw errorOf(job.failedReason);
    const outcome = readOutcome(this.#dataOf(batch), job.data);
    await this.#remove(batch);
    this.#collected++;
    return outcome;
  }

  /** Adds jobs, as far ahead as keeps the workers busy. */
  async #fill(): Promise<void> {
    const { queue } = this.#link;
    const client = await this.#link.client();
    this.#signal.throwIfAborted();
    if (Date.now() - this.#describedAt > RENEW_MS) {
      await client.set(keyOfCall(queue, this.#call), this.#description, { EX: KEEP_SECONDS });
      this.#describedAt = Date.now();
    }
    const end = Math.min(
      this.#count,
      this.#collected + AHEAD + AHEAD_PER_WORKER * this.#mostActive,
    );
    const batches = Array.from({ length: end - this.#added }, (_, i) => this.#added + i);
    if (batches.length === 0) return;
    this.#added = end;
    this.#everAdded = Math.max(this.#everAdded, end);
    await queue.addBulk(
      batches.map((batch) => ({
        name: 'batch',
        data: this.#dataOf(batch),
        opts: { ...JOB_OPTIONS, jobId: this.#idOf(batch) },
      })),
    );
  }

  /** BullMQ removes no job that is locked. Its worker finds the lock gone when it renews it, and stops. */
  async #remove(batch: number): Promise<void> {
    const { queue } = this.#link;
    const id = this.#idOf(batch);
    const client = await this.#link.client();
    while ((await queue.remove(id)) === 0) await client.del(`${queue.toKey(id)}:lock`);
  }

  #idOf(batch: number): string {
    return `${this.#call}-${batch}`;
  }

  #dataOf(batch: number): JobData {
    return { version: VERSION, call: this.#call, batch };
  }
}

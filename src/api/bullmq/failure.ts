/** Of a job's error BullMQ keeps only a message, so that begins with the class. */
import { UnrecoverableError } from 'bullmq';
import { describe } from '../../core/errors.js';
import { ReadError } from '../../dispatch/pieces/chunks/watch.js';
import { CALLER } from './wire.js';

/** What a worker throws to BullMQ. Only a failure of the source is worth another attempt. */
export function failureOf(error: unknown): Error {
  const reason = error instanceof Error ? `${error.name}: ${error.message}` : describe(error);
  return error instanceof ReadError
    ? new Error(reason, { cause: error })
    : new UnrecoverableError(reason);
}

/** What the call rejects with, for the reason that BullMQ has kept. */
export function errorOf(reason: string): Error {
  for (const Class of [TypeError, RangeError, Error]) {
    if (reason.startsWith(`${Class.name}: `))
      return new Class(`${reason.slice(Class.name.length + 2)} (in a worker)`);
  }
  return new Error(`${CALLER}: a job failed: ${reason}`);
}

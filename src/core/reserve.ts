/**
 * Lets glibc reuse the pages of huge results.
 *
 * It maps each buffer of 32 MiB or more afresh, and faulting those pages in takes longer than any
 * kernel here. But it looks in its heap first. So this makes a free stretch there: it takes smaller
 * buffers, never touches them, and frees all but the last, which keeps the heap from shrinking. The
 * garbage collector still decides when a result is dead. docs/arrays.md has what this costs in memory.
 */
import { LARGEST_IN_HEAP } from './memory.js';

const PIECE = 30e6;
/** The collector lets about this many results pile up. */
const RESULTS = 5;
/** Beyond this size, holding on to that many would cost too much memory. */
const LARGEST_RESULT = 128e6;
const IDLE_MILLISECONDS = 1000;

let reserved = 0;
let last: ArrayBufferLike | undefined;
let idle: NodeJS.Timeout | undefined;

const take = (bytes: number): ArrayBufferLike => Buffer.allocUnsafeSlow(bytes).buffer;

/** A buffer that is handed to a closed port is freed at once. */
function free(buffers: ArrayBufferLike[]): void {
  const { port1 } = new MessageChannel();
  port1.close();
  port1.postMessage(null, buffers as ArrayBuffer[]);
}

function release(): void {
  if (last) free([last]);
  last = undefined;
  reserved = 0;
}

/** Call it before allocating a result. It acts only on the second huge one in a row. It may throw. */
export function reserveFor(bytes: number): void {
  if (bytes < PIECE || bytes > LARGEST_RESULT || globalThis.process?.platform !== 'linux') return;
  const repeated = idle !== undefined;
  clearTimeout(idle);
  idle = setTimeout(() => {
    idle = undefined;
    release();
  }, IDLE_MILLISECONDS);
  idle.unref?.();
  if (!repeated || bytes <= reserved) return;
  release();
  // A quarter more, so that results that grow little by little do not start this over each time.
  reserved = 1.25 * bytes;
  free([take(LARGEST_IN_HEAP)]);
  const pieces = Array.from({ length: Math.ceil((RESULTS * bytes) / PIECE) }, () => take(PIECE));
  last = take(PIECE);
  free(pieces);
}

/**
 * V8 collects garbage as ordinary buffers add up, but counts shared memory as nothing. A thread that
 * makes or receives shared arrays, and little else, would never free one. So a shared buffer keeps
 * an ordinary one as large alive. Its pages are never touched, and take no memory.
 */
const weights = new WeakMap<ArrayBufferLike, Uint8Array>();

/** More would bring no collection sooner. */
const HEAVIEST = 2 ** 30;

/** Has the garbage collector count `bytes` for as long as this thread holds `buffer`. */
export function weigh(buffer: ArrayBufferLike, bytes: number): void {
  try {
    if (bytes > 0) weights.set(buffer, Buffer.allocUnsafeSlow(Math.min(bytes, HEAVIEST)));
  } catch {
    // V8 has collected all that it can before it refuses.
  }
}

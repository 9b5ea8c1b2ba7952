import type { Lane } from '../lanes/lane.js';

/** A lane is read this many positions at a time, which stay in cache. */
export const RUN = 4096;

/** Reads a lane, or its positions from `start` up to `end`, into `run`. `visit` gets the number that take part. */
export function forEachRun(
  lane: Lane,
  run: Float64Array,
  visit: (n: number) => void,
  start = 0,
  end = lane.length,
): void {
  for (let first = start; first < end; first += run.length)
    visit(lane.read(first, Math.min(run.length, end - first), run, 0));
}

/** Cuts all the positions of a source into runs, for drivers that reduce nothing. */

import {
  forEachPoint,
  mergeAxes,
  moved,
  type Offsets,
  sortAxes,
  type Walk,
  walkOf,
} from '../../core/axes.js';
import { axesIn, offsetsIn, type Source } from '../../core/lazy/source.js';
import type { Layout } from '../../core/shape.js';

/** Follows the memory order of `result`, whose places are the index. */
export function sweepOf(source: Source, result: Layout): Walk {
  const all = axesIn(source, result.strides, source.shape.keys());
  const axes = mergeAxes(sortAxes(all, source.leaves.length));
  return walkOf(axes, axes.splice(-1), offsetsIn(source, result.offset));
}

/** The same sweep with its runs turned round, if they are very short and that makes them longer. */
export function withLongRuns(sweep: Walk): Walk {
  const { lanes, run } = sweep;
  return run.size < Math.min(16, lanes.size) ? { ...sweep, lanes: run, run: lanes } : sweep;
}

/** Visits runs of up to `most` elements. */
export function forEachRun(
  sweep: Walk,
  most: number,
  visit: (start: Offsets, n: number) => void,
): void {
  const { kept, lanes, run, offsets } = sweep;
  forEachPoint([...kept, lanes], [...offsets], (first) => {
    for (let done = 0; done < run.size; done += most)
      visit(moved(first, run.strides, done), Math.min(most, run.size - done));
  });
}

/** Runs a window or a scan: on a compiled engine, or else a lane at a time. */
import { gapOf, mergeAxes, sortAxes, walkOf } from '../../core/axes.js';
import type { View } from '../../core/copy.js';
import { axesIn, offsetsIn, sourceOf, whileReading } from '../../core/lazy/source.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { runSlide } from '../../kernels/engine/windows.js';
import type { SeriesKernel } from '../../kernels/windows/slider.js';
import { expressionsOf, mayBeNaN } from '../read/selection.js';
import { minCountOf, type SeriesCall } from './call.js';
import { type Lanes, slideLanes } from './plain.js';

/** False where the plain kernels have to do the call, or will be done sooner. */
function runFast({ call, source, result }: Lanes, kernel: SeriesKernel<unknown>): boolean {
  const { x, dim, selection, framing } = call;
  const { fast } = kernel;
  if (!fast || x.length < LEAST_FOR_ENGINE || result.dtype === 'generic') return false;
  const kept = axesIn(source, result.strides, [...x.shape.keys()].toSpliced(dim, 1));
  const along = axesIn(source, result.strides, [dim]);
  const walk = walkOf(mergeAxes(sortAxes(kept)), along, offsetsIn(source, result.offset));
  const across = walk.lanes.size > 1 && gapOf(walk.lanes) < gapOf(walk.run);
  const { values, mask } = selection;
  const skipNaN = selection.skipNaN === true && values.some(mayBeNaN);
  const plan = { fast, ...framing, minCount: minCountOf(call, kernel), skipNaN, values, mask };
  return runSlide(source, { ...walk, across }, plan, result);
}

export function runSeries(call: SeriesCall, kernel: SeriesKernel<unknown>, result: View): void {
  const source = sourceOf(call.caller, call.x.shape, expressionsOf(call.selection));
  const lanes = { call, source, result };
  if (!runFast(lanes, kernel)) whileReading(source, () => slideLanes(lanes, kernel));
}

/** Runs a window or a scan: on a compiled engine, or else a lane at a time. */
import { axesOf, forEachPoint, gapOf, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import type { View } from '../../core/copy.js';
import { contiguousStrides } from '../../core/shape.js';
import type { Walk } from '../../kernels/engine/inputs.js';
import { LEAST_FOR_ENGINE, readingOf } from '../../kernels/engine/plans.js';
import { runSlide } from '../../kernels/engine/windows.js';
import type { SeriesKernel } from '../../kernels/windows/slider.js';
import { expressionsOf, mayBeNaN } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { SeriesCall } from './call.js';
import { type Lanes, laneSlider } from './plain.js';

/** An engine keeps a window for each element of a vector, so this bounds its memory. */
const WIDEST_WINDOW = 2 ** 18;

/** `walk` leads from lane to lane. False where the plain kernels have to do the call, or will be done sooner. */
function runFast(lanes: Lanes, walk: Walk, { fast, fewest = 0 }: SeriesKernel<unknown>): boolean {
  const { call, source, result, along } = lanes;
  const { selection, window, lead, count } = call;
  if (!fast || call.x.length < LEAST_FOR_ENGINE || result.dtype === 'generic') return false;
  if (window > WIDEST_WINDOW && window < Infinity) return false;
  // The last operand of a plan is the result, so the number of the lane is left out.
  const axes = [...walk.axes, { size: call.laneLength, strides: along }].map(
    ({ size, strides }) => ({ size, strides: strides.slice(0, -1) }),
  );
  const offsets = walk.offsets.slice(0, -1);
  const reading = readingOf(
    source,
    { axes, offsets },
    expressionsOf(selection),
    'numbers or nulls',
  );
  if (!reading) return false;

  const { values, mask } = selection;
  const [neighbours, lane] = axes.slice(-2);
  const across = neighbours.size > 1 && gapOf(neighbours) < gapOf(lane);
  const skipNaN = selection.skipNaN === true && values.some(mayBeNaN);
  const minCount = Math.max(call.minCount, fewest);
  const plan = { fast, window, lead, count, minCount, skipNaN, across, values, mask };
  return runSlide(reading, plan, result);
}

export function runSeries(call: SeriesCall, kernel: SeriesKernel<unknown>, result: View): void {
  const { caller, x, dim } = call;
  const source = sourceOf(caller, x.shape, expressionsOf(call.selection));
  const numbering = contiguousStrides(call.keptShape, x.order).toSpliced(dim, 0, 0);
  const layouts = [...source.leaves, result, { strides: numbering, offset: 0 }];
  const strides = layouts.map((layout) => layout.strides);
  const offsets = layouts.map(({ offset }) => offset);
  const kept = [...x.shape.keys()].toSpliced(dim, 1);
  const axes = mergeAxes(sortAxes(axesOf(x.shape, strides, kept)));
  if (axes.length === 0) axes.push(unitAxis(layouts.length));
  const lanes: Lanes = { call, source, result, along: strides.map((own) => own[dim]) };

  whileReading(source, () => {
    if (!runFast(lanes, { axes, offsets }, kernel))
      forEachPoint(axes, offsets, laneSlider(lanes, kernel));
  });
}

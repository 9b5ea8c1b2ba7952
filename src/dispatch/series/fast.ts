/** Hands a window or a scan to a compiled engine. */
import { type Axis, gapOf } from '../../core/axes.js';
import { LEAST_FOR_ENGINE, readingOf } from '../../kernels/engine/plans.js';
import { runSlide } from '../../kernels/engine/windows.js';
import type { FastSlider } from '../../kernels/windows/slider.js';
import { expressionsOf, mayBeNaN } from '../read/selection.js';
import type { Offsets } from '../read/source.js';
import type { Lanes } from './call.js';

/** An engine keeps a window for each element of a vector, so this bounds its memory. */
const WIDEST_WINDOW = 2 ** 18;

/** Writes all the results, or gives false where the plain kernels have to, or will be done sooner. */
export function slideFast(
  { call, source, result, along, neighbours }: Lanes,
  outer: readonly Axis[],
  offsets: Offsets,
  fast: FastSlider,
): boolean {
  const { selection, window, lead, count, minCount } = call;
  if (call.x.length < LEAST_FOR_ENGINE || result.dtype === 'generic') return false;
  if (window > WIDEST_WINDOW && window < Infinity) return false;
  const lane: Axis = { size: call.laneLength, strides: [...along] };
  // The last operand of a plan is the result, so the number of the lane is left out.
  const axes = [...outer, neighbours, lane].map(({ size, strides }) => ({
    size,
    strides: strides.slice(0, -1),
  }));
  const walk = { axes, offsets: offsets.slice(0, -1) };
  const reading = readingOf(source, walk, expressionsOf(selection), 'numbers or nulls');
  if (!reading) return false;

  const across = neighbours.size > 1 && gapOf(neighbours) < gapOf(lane);
  const skipNaN = selection.skipNaN === true && selection.values.some(mayBeNaN);
  const { values, mask } = selection;
  const plan = { reading, fast, window, lead, count, minCount, skipNaN, across, values, mask };
  return runSlide(plan, result);
}

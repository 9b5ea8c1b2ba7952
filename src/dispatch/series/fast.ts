/** Hands a window or a scan to a compiled engine. */
import { type Axis, gapOf } from '../../core/axes.js';
import type { TypedArray } from '../../core/dtypes.js';
import { engineFor, LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { compiles, Program } from '../../kernels/engine/program.js';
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
  const { caller, selection, window, lead, count, minCount } = call;
  const { dtype, data } = result;
  if (call.x.length < LEAST_FOR_ENGINE || dtype === 'generic') return false;
  if (window > WIDEST_WINDOW && window < Infinity) return false;
  if (!compiles(expressionsOf(selection))) return false;

  const program = new Program(source.operandOf);
  const values = selection.values.map((value) => program.add(value));
  const mask = selection.mask && program.add(selection.mask);
  const lane: Axis = { size: call.laneLength, strides: [...along] };
  // The last operand of a plan is the result, so the number of the lane is left out.
  const axes = [...outer, neighbours, lane].map(({ size, strides }) => ({
    size,
    strides: strides.slice(0, -1),
  }));
  const walk = { axes, offsets: offsets.slice(0, -1) };
  const engine = engineFor(program, walk);
  if (!engine) return false;

  const across = neighbours.size > 1 && gapOf(neighbours) < gapOf(lane);
  const skipNaN = selection.skipNaN === true && selection.values.some(mayBeNaN);
  return runSlide(
    {
      caller,
      engine,
      program,
      walk,
      fast,
      window,
      lead,
      count,
      minCount,
      skipNaN,
      across,
      values,
      mask,
    },
    { dtype, data: data as TypedArray },
  );
}

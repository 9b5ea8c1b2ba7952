/** The option `minCount`. The elements are counted beside the reduction, whatever its method. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { countAnything, countFold } from '../../kernels/folds/count.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Call, Definition } from './definition.js';
import { foldLanes, type Slots } from './routines.js';

/** How many elements take part in each lane. */
export function countLanes(call: Call): Float64Array {
  const isAnything = call.dtype === 'generic' && !call.definition.numeric;
  return foldLanes(isAnything ? reducerOf(countAnything) : countFold, call);
}

/** Overwrites the results of the lanes that have fewer than `least` elements: a position with -1, else with NaN. */
export function blankShortLanes(
  caller: string,
  { output }: Definition,
  counts: ArrayLike<number>,
  least: number,
  { dtype, data }: View,
  { count, laneStep, step }: Slots = { count: 1, laneStep: 1, step: 1 },
): void {
  for (let lane = 0; lane < counts.length; lane++) {
    for (let i = 0; i < count && counts[lane] < least; i++)
      (data as unknown[])[lane * laneStep + i * step] = cast(
        caller,
        output === 'index' ? -1 : NaN,
        dtype,
      );
  }
}

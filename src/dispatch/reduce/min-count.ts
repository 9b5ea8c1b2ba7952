/** The option `minCount`. The elements are counted beside the reduction, whatever its method. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { counter } from '../../kernels/folds/count.js';
import type { Call, Definition, Folding } from './definition.js';
import { counting } from './folds/derived.js';
import { combineEach } from './folds/terms.js';
import { foldLanes, type Slots } from './routines.js';

/** The folds of a call, and with a `minCount` one more, which counts the elements in the same pass. */
export function withMinCount(folding: Folding, { options, definition }: Call): Folding {
  const least = options.minCount as number | undefined;
  if (!least) return folding;
  return {
    ...folding,
    terms: [...folding.terms, ...counting.terms],
    combine(results, lanes, first, step) {
      const [values] = combineEach([folding], results, lanes, first, step);
      const counts = results[folding.terms.length];
      for (let i = 0; i < lanes; i++) if (counts[i] < least) values[i] = blankOf(definition);
      return values;
    },
  };
}

const blankOf = ({ output }: Definition): number => (output === 'index' ? -1 : NaN);

/** How many elements take part in each lane. */
export function countLanes(call: Call): Float64Array {
  const isAnything = call.dtype === 'generic' && !call.definition.numeric;
  return foldLanes(isAnything ? counter(() => true) : counting, call);
}

/** Overwrites the results of the lanes that have fewer than `least` elements: a position with -1, else with NaN. */
export function blankShortLanes(
  caller: string,
  definition: Definition,
  counts: ArrayLike<number>,
  least: number,
  { dtype, data }: View,
  { count, laneStep, step }: Slots = { count: 1, laneStep: 1, step: 1 },
): void {
  for (let lane = 0; lane < counts.length; lane++) {
    for (let i = 0; i < count && counts[lane] < least; i++)
      data[lane * laneStep + i * step] = cast(caller, blankOf(definition), dtype);
  }
}

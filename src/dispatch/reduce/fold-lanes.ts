import { allocate } from '../../core/memory.js';
import { wrap } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import type { Call, Method } from './definition.js';
import { routineOf } from './routines.js';

/** What a method gives for each lane of a call, as float64: a step on the way to another result. */
export function foldLanes(method: Method, call: Call): Float64Array {
  const data = allocate(call.caller, 'float64', lengthOf(call.keptShape));
  if (data.length > 0)
    routineOf(method).fill(call, wrap('float64', data, [data.length], 'row-major'));
  return data;
}

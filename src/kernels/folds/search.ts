import type { DType } from '../../core/dtypes.js';
import { EXTREMES } from '../engine/binaries.js';
import type { Reducer, Visitor } from '../lanes/lane.js';
import type { FastFold } from './fold.js';

/** The first position to look at, as `indexOf` and `lastIndexOf` of arrays have it. It may be out of range. */
export function startOf(fromIndex: number, length: number, backward: boolean): number {
  const start = fromIndex < 0 ? fromIndex + length : fromIndex;
  return backward ? Math.min(start, length - 1) : Math.max(start, 0);
}

/** The first position of a value, or the last. Its arguments are the value, as it is stored, and `fromIndex`. */
export function searchByValue(dtype: DType, backward: boolean): Reducer {
  const direction = backward ? -1 : 1;
  return {
    kind: 'reducer',
    reduce(lane, [value, fromIndex]) {
      if (Number.isNaN(value)) return -1;
      const sought = dtype === 'bool' && (value === 0 || value === 1) ? value === 1 : value;
      let i = startOf(fromIndex as number, lane.length, backward);
      const stored = dtype !== 'bool' && lane.stored();
      if (!stored) return lane.visit((element) => element === sought, direction, i);
      const { data, stride, offset } = stored;
      for (; i >= 0 && i < lane.length; i += direction)
        if (data[offset + i * stride] === sought) return i;
      return -1;
    },
  };
}

/** The position of the first element that takes part, or the last. */
export function fastSearch(backward: boolean): FastFold {
  return { name: backward ? 'lastIndexOf' : 'indexOf', table: EXTREMES, positioned: true };
}

/** Its argument is a predicate of an element and its position. */
export function searchByPredicate(backward: boolean): Reducer {
  return {
    kind: 'reducer',
    reduce: (lane, [predicate]) => lane.visit(predicate as Visitor, backward ? -1 : 1),
  };
}

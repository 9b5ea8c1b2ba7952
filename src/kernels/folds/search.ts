import type { Reducer } from '../lanes/lane.js';
import type { Binaries, Fold, State } from './fold.js';

/** The first position to look at, as `indexOf` and `lastIndexOf` of arrays have it. It may be out of range. */
export function startOf(fromIndex: number, length: number, backward: boolean): number {
  const start = fromIndex < 0 ? fromIndex + length : fromIndex;
  return backward ? Math.min(start, length - 1) : Math.max(start, 0);
}

/** Whether every lane has a position. */
export function allFound([position]: State, lanes: number): boolean {
  for (let i = 0; i < lanes; i++) if (position[i] < 0) return false;
  return true;
}

/**
 * The first position of a value, or the last. `valueFor` gives each lane's value, NaN where the
 * data cannot hold it, and `startFor` the position to start from.
 */
export function searchFold(
  backward: boolean,
  simd: Binaries,
  valueFor: (lane: number) => number,
  startFor: (lane: number) => number,
): Fold {
  const direction = backward ? -1 : 1;
  return {
    fields: ['position'],
    positioned: true,
    backward,
    simd,
    loadArguments([, value, start], { lanes, firstLane, laneStep, n, position, step }) {
      let worthReading = false;
      for (let i = 0, lane = firstLane; i < lanes; i++, lane += laneStep) {
        const steps = (startFor(lane) - position) / (step || 1);
        start[i] = backward ? Math.min(Math.floor(steps), n - 1) : Math.max(Math.ceil(steps), 0);
        value[i] = start[i] >= 0 && start[i] < n ? valueFor(lane) : NaN;
        worthReading ||= !Number.isNaN(value[i]);
      }
      return worthReading;
    },
    block(n, data, stride, offset, state, lane) {
      const value = state[1][lane];
      let i = Number.isNaN(value) ? -1 : state[2][lane] | 0;
      while (i >= 0 && i < n && data[offset + i * stride] !== value) i += direction;
      state[0][lane] = i >= 0 && i < n ? i : -1;
    },
    merge([position], [more], lanes) {
      for (let i = 0; i < lanes; i++) {
        if (more[i] >= 0 && (position[i] < 0 || (position[i] - more[i]) * direction > 0))
          position[i] = more[i];
      }
    },
    settled: allFound,
    finish: ([position]) => position,
  };
}

/** The same for elements that are not numbers. Its arguments are the value and `fromIndex`. */
export function searchAnything(backward: boolean): Reducer {
  return {
    reduce: (lane, [sought, fromIndex]) =>
      lane.visit(
        (value) => value === sought,
        startOf(fromIndex as number, lane.length, backward),
        backward ? -1 : 1,
      ),
  };
}

/** Its argument is a predicate of an element and its position. */
export function searchByPredicate(backward: boolean): Reducer {
  return {
    reduce: (lane, [predicate]) =>
      lane.visit(
        predicate as (value: unknown, position: number) => unknown,
        backward ? lane.length - 1 : 0,
        backward ? -1 : 1,
      ),
  };
}

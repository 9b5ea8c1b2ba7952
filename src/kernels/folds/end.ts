/** The first element that takes part, or the last. */
import { EXTREMES } from '../engine/binaries.js';
import type { Candidate, Lane, Pieces, Reducer } from '../lanes/lane.js';
import type { Fold } from './fold.js';

/** An empty lane has the position -1 and the value NaN. */
export function endFold(backward: boolean): Fold {
  return {
    kind: 'fold',
    fields: ['position', 'value'],
    positioned: true,
    stops: { backward, isSettled: ([position], lane) => position[lane] >= 0 },
    fast: { name: backward ? 'last' : 'first', table: EXTREMES, positioned: true },
    block({ n, data, stride, offset }, state, lane) {
      const position = backward || n === 0 ? n - 1 : 0;
      state[0][lane] = position;
      state[1][lane] = n > 0 ? data[offset + position * stride] : NaN;
    },
    merge([position, value], [morePosition, moreValue], i) {
      const isNearer = backward ? morePosition[i] > position[i] : morePosition[i] < position[i];
      if (morePosition[i] < 0 || !(isNearer || position[i] < 0)) return;
      position[i] = morePosition[i];
      value[i] = moreValue[i];
    },
    finish: (state, lane) => state[1][lane],
  };
}

/** The same for elements that float64 may not hold. `isElement` checks those of stored states. */
export function endOfAnything(backward: boolean, isElement: (value: unknown) => boolean): Reducer {
  function start(lane: Lane): Candidate | null {
    let found: Candidate | null = null;
    lane.visit((value, index) => (found = { index, value }), backward ? -1 : 1);
    return found;
  }
  const finish = (found: Candidate | null): unknown => (found ? found.value : NaN);
  const pieces: Pieces<Candidate | null> = {
    positioned: true,
    start,
    merge: (a, b) => (backward ? (b ?? a) : (a ?? b)),
    finish,
    isState: (state) =>
      state === null || ('value' in Object(state) && isElement((state as Candidate).value)),
  };
  return { kind: 'reducer', reduce: (lane) => finish(start(lane)), pieces };
}

/** Gives the order statistics the few sorted positions that they ask for. */
import { allocate } from '../../core/memory.js';
import type { Lane } from '../lanes/lane.js';
import { rankByBrackets } from './brackets.js';
import { CHUNK, type Rank, type Ranking, RunningMean } from './ranks.js';
import { restartRandom, select } from './select.js';

/** From this length, narrowing a lane down by a sample beats copying it. */
const LONG_LANE = 8192;

function hasNaN(values: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) return true;
  return false;
}

/** Reads only the positions asked for, and the last, where a NaN would have been sorted to. */
function rankSorted(lane: Lane): Ranking | undefined {
  const at = (rank: number): number => Number(lane.at(rank));
  if (Number.isNaN(at(lane.length - 1))) return undefined;
  return {
    n: lane.length,
    at,
    mean(first, last) {
      const mean = new RunningMean();
      const chunk = new Float64Array(Math.min(CHUNK, last + 1 - first));
      for (let start = first; start <= last; start += CHUNK) {
        mean.add(lane.read(start, Math.min(CHUNK, last + 1 - start), chunk, 0), chunk, 0);
      }
      return mean.take();
    },
  };
}

/** Makes a function that ranks one lane after another in the same scratch. */
export function ranker(caller: string, sorted: boolean): Rank {
  let values: Float64Array = new Float64Array(0);
  let running: RunningMean | undefined;
  const copied = {
    n: 0,
    at: (rank: number): number => values[rank],
    mean(first: number, last: number): number {
      running ??= new RunningMean();
      running.add(last + 1 - first, values, first);
      return running.take();
    },
  };
  return (lane, ranksOf) => {
    if (lane.length === 0) return undefined;
    if (sorted && !lane.filtered) return rankSorted(lane);
    restartRandom();
    const narrowed = !sorted && lane.length >= LONG_LANE ? rankByBrackets(lane, ranksOf) : 'missed';
    if (narrowed !== 'missed') return narrowed;
    if (values.length < lane.length) values = allocate(caller, 'float64', lane.length);
    const n = lane.read(0, lane.length, values, 0);
    if (n === 0 || hasNaN(values, n)) return undefined;
    if (!sorted) select(values, n, ranksOf(n));
    copied.n = n;
    return copied;
  };
}

/** Gives the order statistics the few sorted positions that they ask for. */
import { allocate } from '../../core/memory.js';
import type { Lane } from '../lanes/lane.js';
import { rankByBrackets } from './brackets.js';
import { CHUNK, type Rank, type Ranking, RunningMean } from './ranks.js';
import { restartRandom, select } from './select.js';
import type { Selector } from './selector.js';

/** From this length, narrowing a lane down by a sample beats copying it. */
const LONG_LANE = 8192;
/** The same where a copy can be counted into buckets, which takes less time than partitioning it. */
const LONG_FOR_BUCKETS = 60000;

function hasNaN(values: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) return true;
  return false;
}

/** The lane as it lies, where all of it takes part and it is contiguous float64. */
function floatsOf(lane: Lane): Float64Array | undefined {
  const { data, stride, offset = 0 } = lane.stored() ?? {};
  return stride === 1 && data instanceof Float64Array
    ? data.subarray(offset, offset + lane.length)
    : undefined;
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

/**
 * Makes a function that ranks one lane after another in the same scratch. It gives `undefined` for
 * a lane that is empty or holds a NaN.
 */
export function ranker(caller: string, sorted: boolean, selector: Selector | undefined): Rank {
  let own: Float64Array = new Float64Array(0);
  let values = own;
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
  return (lane, ranksOf, averages) => {
    if (lane.length === 0) return undefined;
    if (sorted && !lane.filtered) return rankSorted(lane);
    restartRandom();
    const isLong = lane.length >= (selector && !averages ? LONG_FOR_BUCKETS : LONG_LANE);
    const narrowed =
      !sorted && isLong ? rankByBrackets(lane, ranksOf, selector, floatsOf(lane)) : 'missed';
    if (narrowed !== 'missed') return narrowed;
    const within = selector && !isLong;
    if (!within && own.length < lane.length) own = allocate(caller, 'float64', lane.length);
    values = within ? selector.values : own;
    const n = lane.read(0, lane.length, values, 0);
    if (n === 0 || (within ? selector.hasNaN(n) : hasNaN(values, n))) return undefined;
    if (!sorted) select(values, n, ranksOf(n), selector, averages);
    copied.n = n;
    return copied;
  };
}

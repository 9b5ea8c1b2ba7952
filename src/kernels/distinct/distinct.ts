/** Statistics of how often each value comes up in a lane. */
import { isMissing } from '../../core/cast.js';
import { wrongKind } from '../../core/errors.js';
import { checkDistinct } from '../../core/limits.js';
import type { Lane } from '../lanes/lane.js';
import type { Bigints } from '../order/exact.js';
import { CountTable } from './table.js';

/** One statistic, from each way of counting. */
export interface Frequency {
  ofSorted(sorted: Bigints): unknown;
  ofTable(table: CountTable): number;
  ofMap(counts: ReadonlyMap<unknown, number>, caller: string): unknown;
}

export const distinctCount: Frequency = {
  ofSorted(sorted) {
    let count = 0;
    for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[i - 1]) count++;
    return count;
  },
  ofTable: ({ size, hasNaN }) => size + Number(hasNaN),
  ofMap: ({ size }) => size,
};

type Ordered = number | bigint | boolean | string;

/** Numbers of any kind come before strings. */
function isLess(a: Ordered, b: Ordered): boolean {
  return (typeof a === 'string') === (typeof b === 'string') ? a < b : typeof b === 'string';
}

export const commonest: Frequency = {
  ofSorted(sorted) {
    let best = sorted[0] ?? NaN;
    // A run that is longer than the best so far reaches back `most` places.
    for (let i = 1, most = 1; i < sorted.length; i++)
      if (sorted[i] === sorted[i - most]) [best, most] = [sorted[i], most + 1];
    return best;
  },
  ofTable: (table) => (table.hasNaN ? NaN : table.commonest()),
  ofMap(counts, caller) {
    let best: Ordered = NaN;
    let most = 0;
    let hasNaN = false;
    for (const [value, count] of counts) {
      if (isMissing(value)) hasNaN = true;
      else if (['object', 'function', 'symbol'].includes(typeof value))
        throw wrongKind(caller, 'each element', 'a number, a bigint, a boolean or a string', value);
      else if (count > most || (count === most && isLess(value as Ordered, best)))
        [best, most] = [value as Ordered, count];
    }
    return hasNaN ? NaN : best;
  },
};

const CHUNK = 4096;

/** Makes a function that counts one lane of numbers after another in the same table. */
export function numberCounter(caller: string, laneLength: number): (lane: Lane) => CountTable {
  const table = new CountTable(caller);
  const chunk = new Float64Array(Math.min(CHUNK, laneLength));
  return (lane) => {
    table.clear();
    for (let start = 0; start < lane.length; start += chunk.length)
      table.add(chunk, lane.read(start, Math.min(chunk.length, lane.length - start), chunk, 0));
    return table;
  };
}

/** The heap that an entry of a map takes while the map is being enlarged. */
const ENTRY_BYTES = 128;

export function countAnyValues(caller: string, lane: Lane): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  lane.visit((value) => {
    const count = counts.get(value) ?? 0;
    if (count === 0)
      checkDistinct(caller, 'the different values of a lane', counts.size + 1, ENTRY_BYTES);
    counts.set(value, count + 1);
  });
  return counts;
}

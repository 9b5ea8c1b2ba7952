/** How often each value comes up in a lane. */
import { isMissing } from '../../core/cast.js';
import { type DType, isBig } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { checkDistinct } from '../../core/limits.js';
import { type Lane, RUN, readRuns } from '../lanes/lane.js';
import { CountTable } from './table.js';

export type Counts = Pick<CountTable, 'size' | 'forEach'>;

/** The heap that an entry of a map takes while the map is being enlarged. */
const ENTRY_BYTES = 128;

function countInMap(caller: string, lane: Lane): Counts {
  const counts = new Map<unknown, number>();
  lane.visit((value) => {
    const count = counts.get(value) ?? 0;
    if (count === 0)
      checkDistinct(caller, 'the different values of a lane', counts.size + 1, ENTRY_BYTES);
    counts.set(value, count + 1);
  });
  return counts;
}

/** Makes a function that counts one lane after another. */
export function counterOf(
  caller: string,
  dtype: DType,
  laneLength: number,
): (lane: Lane) => Counts {
  if (dtype === 'generic') return (lane) => countInMap(caller, lane);
  const table = new CountTable(caller, isBig(dtype) ? dtype : 'float64', laneLength);
  const run = new Float64Array(Math.min(RUN, laneLength));
  const [integers, words] = [new BigInt64Array(run.buffer), new Int32Array(run.buffer)];

  function addInteger(value: unknown): void {
    integers[0] = value as bigint;
    table.add(words[0], words[1], 1);
  }

  function addFloats(n: number): void {
    for (let i = 0; i < n; i++) {
      // The two zeros get the same bytes, and so do all NaNs.
      run[i] = Number.isNaN(run[i]) ? NaN : run[i] + 0;
      table.add(words[2 * i], words[2 * i + 1], 1);
    }
  }

  return (lane) => {
    table.clear();
    if (isBig(dtype)) lane.visit(addInteger);
    else readRuns(lane, run, [], addFloats);
    return table;
  };
}

type Ordered = number | bigint | boolean | string;

/** Numbers of any kind come before strings. */
function isLess(a: Ordered, b: Ordered): boolean {
  return (typeof a === 'string') === (typeof b === 'string') ? a < b : typeof b === 'string';
}

/** The commonest value, and the least of any that tie. NaN if there is none, or one is missing. */
export function commonest(caller: string, counts: Counts): Ordered {
  let best: Ordered = NaN;
  let most = 0;
  let hasNaN = false;
  counts.forEach((count, value) => {
    if (isMissing(value)) hasNaN = true;
    else if (typeof value === 'object' || typeof value === 'function' || typeof value === 'symbol')
      throw wrongKind(caller, 'each element', 'a number, a bigint, a boolean or a string', value);
    else if (count > most || (count === most && isLess(value as Ordered, best)))
      [best, most] = [value as Ordered, count];
  });
  return hasNaN ? NaN : best;
}

/** The sorted copy of a single lane of numbers. Reading it once, in order, is much faster than gathering each group. */
import { axesOf, mergeAxes } from '../../core/axes.js';
import type { NumberArray } from '../../core/dtypes.js';
import type { Shape } from '../../core/shape.js';
import { withArena } from '../../kernels/groups/arena.js';
import { sortBlock } from '../../kernels/groups/codes.js';
import { expressionOf, type Input } from '../read/input.js';
import { sourceOf } from '../read/source.js';
import { feedOf } from './feed.js';
import { takeSpare } from './spares.js';

const BLOCK = 32768;
/** With more groups, their runs in a block are too short to be worth a copy each. */
const MOST_FOR_RUNS = BLOCK / 64;

function placeEach(
  n: number,
  codes: Int32Array,
  values: Float64Array,
  next: Int32Array,
  to: NumberArray,
): void {
  for (let i = 0; i < n; i++) if (codes[i] >= 0) to[next[codes[i]]++] = values[i];
}

function placeRuns(
  sorted: Float64Array,
  ends: Int32Array,
  next: Int32Array,
  to: NumberArray,
): void {
  for (let code = 0; code < next.length; code++) {
    to.set(sorted.subarray(ends[code], ends[code + 1]), next[code]);
    next[code] += ends[code + 1] - ends[code];
  }
}

/** `x` broadcasts to `shape`, which has a position for each code. Each group goes from its entry in `starts` on. */
export function sortedLane(
  caller: string,
  x: Input,
  shape: Shape,
  codes: Int32Array,
  starts: Int32Array,
  length: number,
): NumberArray {
  const values = [expressionOf(x)];
  const source = sourceOf(caller, shape, values);
  const axes = mergeAxes(
    axesOf(
      shape,
      source.leaves.map(({ strides }) => strides),
      shape.keys(),
    ),
  );
  const lane = source.leaves.map(({ offset }) => offset);
  const capacity = Math.min(BLOCK, codes.length);
  const to = takeSpare(caller, x.dtype, length) as NumberArray;
  const next = starts.slice();
  withArena(codes.length, (arena) => {
    const feed = feedOf({ source, axes, capacity }, { values }, true, arena);
    const byRuns = arena.workspace && next.length <= MOST_FOR_RUNS;
    const sorted = arena.floats(byRuns ? capacity : 0);
    const ends = arena.integers(byRuns ? next.length + 1 : 0);
    for (let at = 0; at < codes.length; at += capacity) {
      const own = codes.subarray(at, at + capacity);
      feed.read(lane, at, own);
      if (byRuns) {
        sortBlock(arena, own.length, feed.codes, feed.values, sorted, ends);
        placeRuns(sorted, ends, next, to);
      } else placeEach(own.length, own, feed.values, next, to);
    }
  });
  return to;
}

/** Runs a vector kernel over tiles, each of which is staged, computed, and copied to its place in the result. */

import { apply } from '../../core/lazy/expression.js';
import { isnan } from '../../kernels/elements/selection.js';
import {
  HEADER_BYTES,
  type Placement,
  tileRunnerOf,
  type VectorKernel,
} from '../../kernels/windows/tile.js';
import { both, either, isGuarded, masked, mayBeNaN } from '../read/selection.js';
import { moved, type Offsets } from '../read/source.js';
import { LEAST_FOR_SIMD, type Stager } from '../read/stage.js';
import { holdsAnywhere } from '../reduce/folds/anywhere.js';
import { type Lanes, liesAcross, type SeriesCall, wholeRangeOf } from './call.js';
import { outletOf } from './outlet.js';
import { roomFor, tilingOf } from './tiling.js';

/** Does without the kernel the results from `first` up to `end`, of `size` lanes from the one at `start`. */
type SlideEach = (start: Offsets, size: number, first: number, end: number) => void;

/** Whether masked positions can be staged as NaN: any value may be looked at, and no other NaN has to count. */
function canMaskAsNaN({ caller, x, selection: { values, mask, skipNaN } }: SeriesCall): boolean {
  if (!mask) return true;
  if ([...values, mask].some(isGuarded)) return false;
  const [first, second] = values.filter(mayBeNaN).map((value) => apply(isnan, [value], 'bool'));
  const anyNaN = either(first, second);
  return skipNaN || !anyNaN || !holdsAnywhere(caller, x.shape, both(mask, anyNaN));
}

/** Stages `length` positions of `size` lanes from `start`, in the memory order of the source. */
function stage(
  { source, along, neighbours }: Lanes,
  stager: Stager,
  across: boolean,
  start: Offsets,
  size: number,
  length: number,
): Placement[] {
  const strides = across ? neighbours.strides : along;
  const rowStrides = across ? along : neighbours.strides;
  const n = across ? size : length;
  const rows = across ? length : size;
  const isOneRun = source.leaves.every((_, leaf) => rowStrides[leaf] === n * strides[leaf]);
  if (isOneRun) stager.stage(start, 1, rowStrides, rows * n);
  else stager.stage(start, rows, rowStrides, n);
  return stager.values.map(({ address, gap, rowStep }) => {
    const step = isOneRun ? n * gap : rowStep;
    return across ? [address, step, gap] : [address, gap, step];
  });
}

/** The results of a lane that the kernel is given: from the first up to the second. */
function rangeFor({ wholeOnly }: VectorKernel, call: SeriesCall): [number, number] {
  if (!wholeOnly) return [0, call.count];
  return call.minCount > call.window ? [0, 0] : wholeRangeOf(call, call.laneLength);
}

/** A function that does all the lanes beside the one at `start`, or `undefined` where the kernel cannot run. */
export function tileSlider(
  lanes: Lanes,
  kernel: VectorKernel,
  slideEach: SlideEach,
): ((start: Offsets) => void) | undefined {
  const { call, source, along, neighbours } = lanes;
  const { window, lead, laneLength, minCount } = call;
  const { values, mask } = call.selection;
  if (call.x.length < 2 * LEAST_FOR_SIMD) return undefined;
  const across = liesAcross(lanes, 0);
  const tiling = tilingOf(lanes, across);
  if (!tiling) return undefined;
  const resultBytes = 64 * Math.ceil((tiling.lanes * tiling.count) / 8);
  const room = roomFor(
    lanes,
    values.with(0, masked(values[0], mask)),
    across ? neighbours.strides : along,
    tiling.values,
    resultBytes + HEADER_BYTES + kernel.workBytes,
  );
  if (!room || !canMaskAsNaN(call)) return undefined;
  const [stager, address] = room;
  const { workspace } = stager;
  const skipNaN = Boolean(mask || call.selection.skipNaN);
  const run = tileRunnerOf(kernel, { window, minCount, skipNaN }, workspace, address + resultBytes);
  if (!run) return undefined;
  const outlet = outletOf(lanes, workspace, address, resultBytes / 8);
  const RESULT = source.leaves.length;
  const isScan = window === Infinity;

  const runTile = (start: Offsets, size: number, first: number, count: number): boolean => {
    const earliest = isScan ? first : first + lead - window + 1;
    const from = Math.max(0, earliest);
    const length = Math.min(laneLength, first + count + lead) - from;
    const staged = stage(lanes, stager, across, moved(start, along, from), size, length);
    const at = start[RESULT] + first * along[RESULT];
    const results = outlet.place(at, size, count);
    const padding = from - earliest;
    const isDone = run({
      values: staged[0],
      others: staged[staged.length - 1],
      results,
      lanes: size,
      count,
      length,
      padding,
      resumes: first > 0,
    });
    if (isDone) outlet.flush(at, size, count);
    return isDone;
  };

  const [begin, end] = rangeFor(kernel, call);
  return (corner) => {
    for (let lane = 0; lane < neighbours.size; lane += tiling.lanes) {
      const start = moved(corner, neighbours.strides, lane);
      const size = Math.min(tiling.lanes, neighbours.size - lane);
      if (begin > 0) slideEach(start, size, 0, begin);
      for (let first = begin; first < end; first += tiling.count) {
        const count = Math.min(tiling.count, end - first);
        if (runTile(start, size, first, count)) continue;
        // A scan has no state to go on from, so the slider does all that is left.
        slideEach(start, size, first, isScan ? end : first + count);
        if (isScan) break;
      }
      if (end < call.count) slideEach(start, size, end, call.count);
    }
  };
}

/** Feeds one lane to a slider, in JavaScript, and stores what comes out. */

import { cast } from '../../core/cast.js';
import { writerOf } from '../../core/transfer.js';
import type { ExactKernel } from '../../kernels/windows/exact.js';
import type { Slider } from '../../kernels/windows/slider.js';
import { Tally } from '../../kernels/windows/tally.js';
import { readerOf, runReaderOf } from '../read/reader.js';
import { moved } from '../read/source.js';
import type { Lanes, SlideLane } from './call.js';

/** How many positions are read at once. */
const CHUNK = 4096;

export function laneSlider({ call, source, result, along }: Lanes, slider: Slider): SlideLane {
  const { selection, window, lead, count, laneLength, minCount } = call;
  const [RESULT, LANE] = [source.leaves.length, source.leaves.length + 1];
  const reader = readerOf(source, selection);
  const write = writerOf(call.caller, result.dtype, result.data);
  const chunk = (): Float64Array => new Float64Array(Math.min(CHUNK, laneLength + lead));
  const [values, results] = [chunk(), chunk()];
  const others = selection.values.slice(1).map(chunk);
  const tally = minCount > 0 ? new Tally(call) : undefined;
  // A slider that skips gaps skips every NaN, so one that counts has to be put back in its results.
  const restoresNaN = call.skipNaN && !selection.skipNaN;
  const readMask = restoresNaN && selection.mask && runReaderOf(source, selection.mask);
  const unmasked = restoresNaN ? chunk().fill(1) : undefined;

  return (start) => {
    slider.reset(start[LANE]);
    tally?.reset();
    let spoiledUntil = 0;
    for (let from = 0; from < count + lead; from += CHUNK) {
      const n = Math.min(CHUNK, count + lead - from);
      const inside = Math.max(0, Math.min(n, laneLength - from));
      const place = from > 0 ? moved(start, along, from) : start;
      if (inside > 0) reader.read(inside, along, place, values, 0, { others });
      if (inside < n) values.fill(NaN, inside, n);
      for (const other of others)
        for (let i = 0; i < inside; i++) if (Number.isNaN(other[i])) values[i] = NaN;

      slider.push(n, values, 0, results, 0, others[0]);

      for (let i = 0; tally && i < n; i++)
        if (tally.next(!Number.isNaN(values[i])) < minCount) results[i] = NaN;
      if (unmasked && readMask && inside > 0) readMask(inside, along, place, unmasked, 0);
      for (let i = 0; unmasked && i < n; i++) {
        if (Number.isNaN(values[i]) && i < inside && unmasked[i]) spoiledUntil = from + i + window;
        if (from + i < spoiledUntil) results[i] = NaN;
      }

      const early = Math.max(0, lead - from);
      const at = start[RESULT] + (from + early - lead) * along[RESULT];
      if (early < n) write(n - early, results, early, at, along[RESULT]);
    }
  };
}

/** The same for 64-bit integers, a value at a time. */
export function exactLaneSlider(
  { call, source, result, along }: Lanes,
  kernel: ExactKernel,
): SlideLane {
  const { caller, lead, count, laneLength, minCount } = call;
  const [RESULT, LANE] = [source.leaves.length, source.leaves.length + 1];
  const reader = readerOf(source, call.selection);
  const data = result.data as unknown[];
  const tally = minCount > 0 ? new Tally(call) : undefined;

  return (start) => {
    const slide = kernel.exactSlider(start[LANE]);
    const place = [...start];
    tally?.reset();
    for (let position = 0; position < count + lead; position++) {
      const hasValue = position < laneLength && reader.isUnmasked(place);
      const value = slide(hasValue ? BigInt(reader.element(place) as bigint) : undefined);
      const isShort = tally && tally.next(hasValue) < minCount;
      if (position >= lead)
        data[place[RESULT] - lead * along[RESULT]] = cast(
          caller,
          isShort ? NaN : value,
          result.dtype,
        );
      for (let operand = 0; operand < place.length; operand++) place[operand] += along[operand];
    }
  };
}

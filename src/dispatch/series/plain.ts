/** Slides a plain kernel along one lane after another. */

import {
  axesOf,
  forEachPlace,
  forEachPoint,
  mergeAxes,
  moved,
  type Offsets,
  sortAxes,
} from '../../core/axes.js';
import type { View } from '../../core/copy.js';
import { offsetsIn, type Source } from '../../core/lazy/source.js';
import { contiguousStrides } from '../../core/shape.js';
import { castingWriterOf, writerOf } from '../../core/transfer.js';
import type { SeriesKernel } from '../../kernels/windows/slider.js';
import { readerOf } from '../read/reader.js';
import { minCountOf, type SeriesCall } from './call.js';

/** How many positions are read at once. */
const AT_ONCE = 4096;

/** A call, what it reads, and where its results go. */
export interface Lanes {
  readonly call: SeriesCall;
  readonly source: Source;
  readonly result: View;
}

export function slideLanes({ call, source, result }: Lanes, kernel: SeriesKernel<unknown>): void {
  const { caller, x, dim, selection, laneLength } = call;
  const { window, lead, count } = call.framing;
  // The operands are the arrays of the source, the result, and the number of the lane.
  const numbering = contiguousStrides(call.keptShape, x.order).toSpliced(dim, 0, 0);
  const strides = [...source.leaves.map((leaf) => leaf.strides), result.strides, numbering];
  const [RESULT, LANE] = [source.leaves.length, source.leaves.length + 1];
  const kept = axesOf(x.shape, strides, [...x.shape.keys()].toSpliced(dim, 1));
  const along = strides.map((own) => own[dim]);

  const slider = kernel.slider({ caller, window, minCount: minCountOf(call, kernel) }, window);
  const reader = readerOf(source, selection);
  const length = Math.min(AT_ONCE, count + lead);
  const [floats, ...rest] = selection.values.map(() => new Float64Array(length));
  const values = kernel.isExact ? [] : floats;
  const samples = { valid: new Uint8Array(length), values, others: rest[0] ?? values };
  const results = kernel.isExact ? [] : new Float64Array(length);
  const write = (kernel.isExact ? castingWriterOf : writerOf)(caller, result.dtype, result.data);

  function read(n: number, start: Offsets): void {
    const { valid } = samples;
    if (!kernel.isExact) reader.read(n, along, start, floats, 0, valid, rest);
    else
      forEachPlace(n, along, start, (place, i) => {
        valid[i] = +reader.isUnmasked(place);
        (values as bigint[])[i] = valid[i] ? BigInt(reader.element(place) as bigint) : 0n;
      });
  }

  forEachPoint(mergeAxes(sortAxes(kept)), [...offsetsIn(source, result.offset), 0], (start) => {
    slider.reset(start[LANE]);
    for (let from = 0; from < count + lead; from += AT_ONCE) {
      const n = Math.min(AT_ONCE, count + lead - from);
      samples.valid.fill(0);
      // A centered window reaches past the end of its lane, where no position takes part.
      if (from < laneLength) read(Math.min(n, laneLength - from), moved(start, along, from));
      slider.push(samples, n, results);
      const early = Math.max(0, lead - from);
      const offset = start[RESULT] + (from + early - lead) * along[RESULT];
      if (early < n) write(n - early, results as Float64Array, early, offset, along[RESULT]);
    }
  });
}

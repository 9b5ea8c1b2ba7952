/** Drives a slider: feeds it each lane, a chunk at a time, and stores what comes out. */
import { axesOf, forEachPoint, gapOf, mergeAxes, sortAxes, UNIT_AXIS } from '../core/axes.js';
import { cast } from '../core/cast.js';
import type { View } from '../core/copy.js';
import { contiguousStrides, type Shape } from '../core/shape.js';
import { writerOf } from '../core/transfer.js';
import type { Monoid } from '../kernels/lane.js';
import { exactSlider, type Slider, withMinCount } from '../kernels/slider.js';
import type { Context } from './definition.js';
import { Source, type SourceSpec } from './source.js';

/** A checked call of a window or a scan. */
export interface SeriesCall extends Context, SourceSpec {
  readonly dim: number;
  readonly keptShape: Shape;
  /** Infinity for a scan. */
  readonly window: number;
  /** How many values at the start of a lane give no result. */
  readonly lead: number;
}

/** The operands of each axis. */
const [DATA, RESULT, LANE] = [0, 1, 2];

/** Lanes that lie side by side advance together, so that a cache line is loaded once for them all. */
const ABREAST = 16;

/** Feeds `n` values of a lane, from position `start`, to the lane's slider. */
type Feed = (
  slider: Slider,
  start: number,
  n: number,
  address: number,
  resultAddress: number,
) => void;

function feederOf(call: SeriesCall, source: Source, result: View, chunk: number): Feed {
  const { dim, lead } = call;
  const [stride, resultStride] = [source.strides[dim], result.strides[dim]];
  const write = writerOf(call.caller, result.dtype, result.data);
  const [values, results] = [new Float64Array(chunk), new Float64Array(chunk)];
  const readsInPlace = source.dtype === 'float64' && stride === 1;
  const writesInPlace = result.dtype === 'float64' && resultStride === 1;
  return (slider, start, n, address, resultAddress) => {
    if (!readsInPlace) source.read(n, stride, address + start * stride, values, 0);
    const from = readsInPlace ? (source.data as Float64Array) : values;
    const first = readsInPlace ? address + start : 0;
    const unwanted = Math.max(0, Math.min(n, lead - start));
    if (unwanted > 0) slider.push(unwanted, from, first, results, 0);
    const at = resultAddress + (start + unwanted - lead) * resultStride;
    if (writesInPlace) {
      slider.push(n - unwanted, from, first + unwanted, result.data as Float64Array, at);
    } else {
      slider.push(n - unwanted, from, first + unwanted, results, 0);
      write(n - unwanted, results, 0, at, resultStride);
    }
  };
}

function walkExactly(
  call: SeriesCall,
  monoid: Monoid<unknown>,
  source: Source,
  result: View,
  starts: readonly number[],
): void {
  const { caller, dim, lead, laneLength } = call;
  const push = exactSlider(monoid, call.window);
  for (let i = 0; i < laneLength; i++) {
    const value = push(BigInt(source.at(starts[DATA] + i * source.strides[dim]) as bigint));
    if (i < lead) continue;
    const enough = !(i + 1 < (call.options.minCount as number));
    (result.data as unknown[])[starts[RESULT] + (i - lead) * result.strides[dim]] = cast(
      caller,
      enough ? value : NaN,
      result.dtype,
    );
  }
}

export function walkSeries(
  call: SeriesCall,
  kernelOf: (call: SeriesCall) => Slider | Monoid<unknown>,
  result: View,
): void {
  const { x, dim, laneLength, options } = call;
  const source = new Source(call, true);
  const numbering = contiguousStrides(call.keptShape, x.order).toSpliced(dim, 0, 0);
  const kept = [...x.shape.keys()].toSpliced(dim, 1);
  const axes = mergeAxes(
    sortAxes(axesOf(x.shape, [source.strides, result.strides, numbering], kept)),
  );
  const offsets = [source.offset, result.offset, 0];
  const first = kernelOf(call);
  if (!('push' in first)) {
    forEachPoint(axes, offsets, (starts) => walkExactly(call, first, source, result, starts));
    return;
  }
  const { size, strides } = axes.pop() ?? UNIT_AXIS;
  const across = gapOf({ size, strides }) < Math.abs(source.strides[dim]);
  const chunk = Math.min(laneLength, across ? 256 : 4096);
  const feed = feederOf(call, source, result, chunk);
  const sliders = Array.from(
    { length: across && chunk < laneLength ? Math.min(size, ABREAST) : 1 },
    (_, i) => {
      const slider = i === 0 ? first : (kernelOf(call) as Slider);
      return options.minCount ? withMinCount(slider, call, options.minCount as number) : slider;
    },
  );
  forEachPoint(axes, offsets, (starts) => {
    for (let group = 0; group < size; group += sliders.length) {
      for (let start = 0; start < laneLength; start += chunk) {
        for (let lane = group; lane < Math.min(size, group + sliders.length); lane++) {
          const slider = sliders[lane - group];
          if (start === 0) slider.reset(starts[LANE] + lane * strides[LANE]);
          const n = Math.min(chunk, laneLength - start);
          feed(
            slider,
            start,
            n,
            starts[DATA] + lane * strides[DATA],
            starts[RESULT] + lane * strides[RESULT],
          );
        }
      }
    }
  });
}

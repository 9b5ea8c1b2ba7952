/** Drives a slider: feeds it each lane, a chunk at a time, and stores what comes out. */

import { axesOf, forEachPoint, gapOf, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import type { Leaf } from '../../core/lazy/expression.js';
import { contiguousStrides, type Shape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import type { Monoid } from '../../kernels/lanes/lane.js';
import { exactSlider, type Slider, withMinCount } from '../../kernels/windows/slider.js';
import { type WindowRunner, windowRunner } from '../../kernels/windows/windows-simd.js';
import { expressionOf, type Input } from '../read/input.js';
import type { Reader } from '../read/reader.js';
import { readerOf } from '../read/reader.js';
import { type Accessor, accessed } from '../read/selection.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';
import { LEAST_FOR_SIMD } from '../read/stage.js';
import type { Context } from '../reduce/definition.js';

/** A checked call of a window or a scan. */
export interface SeriesCall extends Context {
  readonly caller: string;
  readonly x: Input;
  readonly accessor?: Accessor | undefined;
  readonly dim: number;
  readonly skipNaN: boolean;
  readonly keptShape: Shape;
  /** Infinity for a scan. */
  readonly window: number;
  /** How many values at the start of a lane give no result. */
  readonly lead: number;
}

/** The input of a call, and the step along a lane of each of its arrays. */
interface Series {
  readonly reader: Reader;
  readonly strides: Offsets;
  /** Its buffer, where the lanes are contiguous float64, which kernels can use as they are. */
  readonly floats: Float64Array | undefined;
}

/** Lanes that lie side by side advance together, so that a cache line is loaded once for them all. */
const ABREAST = 16;

/** Moves one lane on by the positions from `start` to `end`, of which those from `lead` on give results. */
type Feed = (
  slider: Slider,
  start: number,
  end: number,
  address: Offsets,
  resultAddress: number,
) => void;

const CHUNK = 16384;

/** The buffer of a view whose lanes are contiguous float64, which kernels can use as it is. */
function contiguousOf(
  { dtype, data, strides }: View | Leaf,
  dim: number,
): Float64Array | undefined {
  return dtype === 'float64' && strides[dim] === 1 && ArrayBuffer.isView(data)
    ? (data as Float64Array)
    : undefined;
}

function sliderFeed(
  call: SeriesCall,
  series: Series,
  result: View,
): (...args: [...Parameters<Feed>, lead?: number]) => void {
  const { dim, laneLength } = call;
  const { reader, strides } = series;
  const resultStride = result.strides[dim];
  const write = writerOf(call.caller, result.dtype, result.data);
  const [values, results] = [0, 1].map(() => new Float64Array(Math.min(CHUNK, laneLength)));
  const readsInPlace = series.floats;
  const writesInPlace = contiguousOf(result, dim);
  const from = readsInPlace ?? values;
  return (slider, first, end, address, resultAddress, lead = call.lead) => {
    for (let start = first, n = 0; start < end; start += n) {
      n = Math.min(CHUNK, (start < lead ? Math.min(lead, end) : end) - start);
      if (!readsInPlace) reader.read(n, strides, moved(address, strides, start), values, 0);
      const offset = readsInPlace ? address[0] + start : 0;
      const at = resultAddress + (start - call.lead) * resultStride;
      if (writesInPlace && start >= lead) {
        slider.push(n, from, offset, writesInPlace, at);
      } else {
        slider.push(n, from, offset, results, 0);
        if (start >= lead) write(n, results, 0, at, resultStride);
      }
    }
  };
}

/** Does whole windows with the SIMD kernel. The slider does the short ones, and any that the kernel declines. */
function simdFeed(call: SeriesCall, series: Series, result: View, runner: WindowRunner): Feed {
  const { dim, window, lead } = call;
  const { reader, strides } = series;
  const resultStride = result.strides[dim];
  const write = writerOf(call.caller, result.dtype, result.data);
  const feed = sliderFeed(call, series, result);
  return (slider, start, end, address, resultAddress) => {
    if (end < window) {
      if (lead === 0) feed(slider, start, end, address, resultAddress);
      return;
    }
    const first = start - window + 1;
    const from = moved(address, strides, first);
    if (runner.values) reader.read(end - first, strides, from, runner.values, 0);
    if (runner.run(end - start, from[0])) {
      write(
        end - start,
        runner.results,
        0,
        resultAddress + (start - lead) * resultStride,
        resultStride,
      );
    } else {
      slider.reset(0);
      feed(slider, first, end, address, resultAddress, start);
    }
  };
}

function walkExactly(
  call: SeriesCall,
  monoid: Monoid<unknown>,
  series: Series,
  result: View,
  starts: readonly number[],
): void {
  const { caller, dim, lead, laneLength } = call;
  const push = exactSlider(monoid, call.window);
  for (let i = 0; i < laneLength; i++) {
    const value = push(BigInt(series.reader.element(moved(starts, series.strides, i)) as bigint));
    if (i < lead) continue;
    const enough = !(i + 1 < (call.options.minCount as number));
    (result.data as unknown[])[starts[starts.length - 2] + (i - lead) * result.strides[dim]] = cast(
      caller,
      enough ? value : NaN,
      result.dtype,
    );
  }
}

type KernelOf = (call: SeriesCall) => Slider | Monoid<unknown>;

export function walkSeries(call: SeriesCall, kernelOf: KernelOf, result: View): void {
  const { caller, x, dim, accessor } = call;
  const value = accessor
    ? accessed(caller, expressionOf(x), x.shape, accessor, true)
    : expressionOf(x);
  const source = sourceOf(caller, x.shape, [value]);
  const series = {
    reader: readerOf(source, { values: [value], numeric: true }),
    strides: [...source.leaves.map(({ strides }) => strides[dim]), 0, 0],
    floats: value.kind === 'leaf' ? contiguousOf(value, dim) : undefined,
  };
  whileReading(source, () => walkLanesOf(call, kernelOf, source, series, result));
}

function walkLanesOf(
  call: SeriesCall,
  kernelOf: KernelOf,
  { leaves }: Source,
  series: Series,
  result: View,
): void {
  const { x, dim, laneLength, options } = call;
  // The operands of each axis are the arrays of the source, the result, and the number of the lane.
  const [RESULT, LANE] = [leaves.length, leaves.length + 1];
  const numbering = contiguousStrides(call.keptShape, x.order).toSpliced(dim, 0, 0);
  const kept = [...x.shape.keys()].toSpliced(dim, 1);
  const axes = mergeAxes(
    sortAxes(
      axesOf(x.shape, [...leaves.map(({ strides }) => strides), result.strides, numbering], kept),
    ),
  );
  const offsets = [...leaves.map(({ offset }) => offset), result.offset, 0];
  const first = kernelOf(call);
  if (!('push' in first)) {
    forEachPoint(axes, offsets, (starts) => walkExactly(call, first, series, result, starts));
    return;
  }
  const { size, strides } = axes.pop() ?? unitAxis(offsets.length);
  const across = gapOf({ size, strides }) < Math.abs(series.strides[0]);
  const suitsSimd = first.simd && call.dtype !== 'generic' && laneLength >= LEAST_FOR_SIMD;
  const runner = suitsSimd ? windowRunner(first.simd, call.window, series.floats) : undefined;
  const feed = runner ? simdFeed(call, series, result, runner) : sliderFeed(call, series, result);
  const chunk = runner?.capacity ?? (across ? 256 : laneLength);
  // For the SIMD kernel, the short windows at the start of a lane are a chunk of their own.
  const endOf = (start: number): number =>
    Math.min(laneLength, runner && start < call.window - 1 ? call.window - 1 : start + chunk);
  const sliders = Array.from(
    { length: across && chunk < laneLength ? Math.min(size, ABREAST) : 1 },
    (_, i) => {
      const slider = i === 0 ? first : (kernelOf(call) as Slider);
      return options.minCount ? withMinCount(slider, call, options.minCount as number) : slider;
    },
  );
  forEachPoint(axes, offsets, (starts) => {
    for (let group = 0; group < size; group += sliders.length) {
      for (let start = 0; start < laneLength; start = endOf(start)) {
        for (let lane = group; lane < Math.min(size, group + sliders.length); lane++) {
          const slider = sliders[lane - group];
          if (start === 0) slider.reset(starts[LANE] + lane * strides[LANE]);
          feed(
            slider,
            start,
            endOf(start),
            moved(starts, strides, lane),
            starts[RESULT] + lane * strides[RESULT],
          );
        }
      }
    }
  });
}

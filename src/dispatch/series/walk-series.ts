/** Drives a slider: feeds it each lane, a chunk at a time, and stores what comes out. */
import { axesOf, forEachPoint, gapOf, mergeAxes, sortAxes, UNIT_AXIS } from '../../core/axes.js';
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { contiguousStrides, type Shape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import type { Monoid } from '../../kernels/lanes/lane.js';
import { exactSlider, type Slider, withMinCount } from '../../kernels/windows/slider.js';
import { type WindowRunner, windowRunner } from '../../kernels/windows/windows-simd.js';
import { type Source, type SourceSpec, sourceOf } from '../read/source.js';
import type { Context } from '../reduce/definition.js';

/** A checked call of a window or a scan. */
export interface SeriesCall extends Context, SourceSpec {
  readonly dim: number;
  readonly skipNaN: boolean;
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

/** A shorter lane does not repay the way into WebAssembly. */
const LEAST_FOR_SIMD = 128;

/** Moves one lane on by the positions from `start` to `end`, of which those from `lead` on give results. */
type Feed = (
  slider: Slider,
  start: number,
  end: number,
  address: number,
  resultAddress: number,
) => void;

const CHUNK = 16384;

/** The buffer of a view whose lanes are contiguous float64, which kernels can use as it is. */
function contiguousOf({ dtype, data, strides }: View, dim: number): Float64Array | undefined {
  return dtype === 'float64' && strides[dim] === 1 ? (data as Float64Array) : undefined;
}

function sliderFeed(
  call: SeriesCall,
  source: Source,
  result: View,
): (...args: [...Parameters<Feed>, lead?: number]) => void {
  const { dim, laneLength } = call;
  const [stride, resultStride] = [source.strides[dim], result.strides[dim]];
  const write = writerOf(call.caller, result.dtype, result.data);
  const [values, results] = [0, 1].map(() => new Float64Array(Math.min(CHUNK, laneLength)));
  const readsInPlace = contiguousOf(source, dim);
  const writesInPlace = contiguousOf(result, dim);
  const from = readsInPlace ?? values;
  return (slider, first, end, address, resultAddress, lead = call.lead) => {
    for (let start = first, n = 0; start < end; start += n) {
      n = Math.min(CHUNK, (start < lead ? Math.min(lead, end) : end) - start);
      if (!readsInPlace) source.read(n, stride, address + start * stride, values, 0);
      const offset = readsInPlace ? address + start : 0;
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
function simdFeed(call: SeriesCall, source: Source, result: View, runner: WindowRunner): Feed {
  const { dim, window, lead } = call;
  const [stride, resultStride] = [source.strides[dim], result.strides[dim]];
  const write = writerOf(call.caller, result.dtype, result.data);
  const feed = sliderFeed(call, source, result);
  return (slider, start, end, address, resultAddress) => {
    if (end < window) {
      if (lead === 0) feed(slider, start, end, address, resultAddress);
      return;
    }
    const first = start - window + 1;
    const from = address + first * stride;
    if (runner.values) source.read(end - first, stride, from, runner.values, 0);
    if (runner.run(end - start, from)) {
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
  const source = sourceOf(call, true);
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
  const suitsSimd = first.simd && source.dtype !== 'generic' && laneLength >= LEAST_FOR_SIMD;
  const runner = suitsSimd
    ? windowRunner(first.simd, call.window, contiguousOf(source, dim))
    : undefined;
  const feed = runner ? simdFeed(call, source, result, runner) : sliderFeed(call, source, result);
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
            starts[DATA] + lane * strides[DATA],
            starts[RESULT] + lane * strides[RESULT],
          );
        }
      }
    }
  });
}

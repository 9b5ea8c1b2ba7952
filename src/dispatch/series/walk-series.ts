/** Drives a window or a scan: on a compiled engine, or else a lane at a time. */

import { axesOf, forEachPoint, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import type { View } from '../../core/copy.js';
import { contiguousStrides } from '../../core/shape.js';
import type { ExactKernel } from '../../kernels/windows/exact.js';
import type { FloatKernel } from '../../kernels/windows/slider.js';
import { expressionsOf } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { Lanes, SeriesCall } from './call.js';
import { slideFast } from './fast.js';
import { exactLaneSlider, laneSlider } from './slide-lane.js';

export type SeriesKernel = FloatKernel | ExactKernel;

export function walkSeries(call: SeriesCall, kernel: SeriesKernel, result: View): void {
  const { caller, x, dim } = call;
  const source = sourceOf(caller, x.shape, expressionsOf(call.selection));
  const numbering = contiguousStrides(call.keptShape, x.order).toSpliced(dim, 0, 0);
  const layouts = [...source.leaves, result, { strides: numbering, offset: 0 }];
  const strides = layouts.map((layout) => layout.strides);
  const kept = [...x.shape.keys()].toSpliced(dim, 1);
  const axes = mergeAxes(sortAxes(axesOf(x.shape, strides, kept)));
  const neighbours = axes.pop() ?? unitAxis(layouts.length);
  const lanes: Lanes = { call, source, result, along: strides.map((own) => own[dim]), neighbours };

  const offsets = layouts.map(({ offset }) => offset);

  whileReading(source, () => {
    if (kernel.fast && slideFast(lanes, axes, offsets, kernel.fast)) return;
    const slideLane =
      'slider' in kernel ? laneSlider(lanes, kernel.slider()) : exactLaneSlider(lanes, kernel);
    forEachPoint([...axes, neighbours], offsets, slideLane);
  });
}

/** The plans of windows and scans. */
import type { Expression } from '../../core/lazy/expression.js';
import { positionOf, type QuantileMethod } from '../order/quantile.js';
import type { FastSlider } from '../windows/slider.js';
import { WINDOWS } from './binaries.js';
import type { Entry } from './engine.js';
import { networkFor } from './network.js';
import { type Output, type Plan, type Reading, runPlan } from './plans.js';

const SLIDE: Entry = { name: 'slide', modules: [WINDOWS] };
/** As in windows/slider.h. */
const FLAGS = 3;

/** The last axis of the walk runs along the lanes, and the one before it from a lane to its neighbour. */
export interface SlidePlan {
  readonly fast: FastSlider;
  /** Infinity for a scan. */
  readonly window: number;
  /** A lane gives `count` results, and the first is that of the window which ends at `lead`. */
  readonly lead: number;
  readonly count: number;
  readonly minCount: number;
  readonly skipNaN: boolean;
  /** Whether neighbouring lanes lie closer than the positions of one. */
  readonly across: boolean;
  readonly values: readonly Expression[];
  readonly mask: Expression | undefined;
}

/** Where a quantile lies among each number of values, and a network for whole windows. */
function writeRanks(plan: Plan, window: number, method: QuantileMethod, p: number): void {
  const positions = new Float64Array(window + 1);
  for (let count = 1; count <= window; count++) positions[count] = positionOf(method, count, p);
  const length = plan.reading.walk.axes.reduce((length, { size }) => length * size, 1);
  const network = networkFor(window, positions[window], length);
  plan.buffer(positions);
  plan.number(network?.batch ?? 0);
  if (!network) return;
  plan.number(network.slots);
  plan.buffer(network.exchanges);
  plan.buffer(network.outputs);
}

/** Writes every result. False if the engine declines. */
export function runSlide(reading: Reading, slide: SlidePlan, output: Output): boolean {
  const { fast, window } = slide;
  return runPlan(reading, SLIDE, (plan) => {
    plan.number(slide.lead);
    plan.number(slide.count);
    plan.flag(slide.across);
    plan.output(output);
    plan.number(window === Infinity ? 0 : window);
    plan.name(fast.kind === 'quantile' ? fast.kind : fast.name);
    plan.number(slide.minCount);
    plan.flag(slide.skipNaN);
    for (const value of slide.values) plan.node(value);
    plan.optionalNode(slide.mask);
    if (fast.kind === 'quantile') return writeRanks(plan, window, fast.method, fast.p);
    plan.number(fast.parameter);
    for (let i = 0; i < FLAGS; i++) plan.flag(fast.flags[i] === true);
  });
}

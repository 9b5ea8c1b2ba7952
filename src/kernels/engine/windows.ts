/** The plans of windows and scans. */
import type { Expression } from '../../core/lazy/expression.js';
import type { FastSlider } from '../windows/slider.js';
import { WINDOWS } from './binaries.js';
import type { Entry } from './engine.js';
import { type Output, type Plan, type Reading, runPlan } from './plans.js';

const SLIDE: Entry = { name: 'slide', modules: [WINDOWS] };
/** As in windows/slider.h. */
const PARAMETERS = 4;

/** The last axis of the walk runs along the lanes, and the one before it from a lane to its neighbour. */
export interface SlidePlan {
  readonly reading: Reading;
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

function writeSlide(plan: Plan, slide: SlidePlan, output: Output): void {
  const { fast, window } = slide;
  plan.number(slide.lead);
  plan.number(slide.count);
  plan.flag(slide.across);
  plan.output(output);
  plan.number(window === Infinity ? 0 : window);
  plan.name(fast.name);
  plan.number(slide.minCount);
  plan.flag(slide.skipNaN);
  for (let i = 0; i < PARAMETERS; i++) plan.number(Number(fast.parameters?.[i] ?? 0));
  for (const value of slide.values) plan.node(value);
  plan.optionalNode(slide.mask);
  if (fast.ranks) {
    const { positions, network } = fast.ranks();
    plan.buffer(positions);
    plan.number(network?.batch ?? 0);
    if (network) {
      plan.number(network.slots);
      plan.buffer(network.exchanges);
      plan.buffer(network.outputs);
    }
  }
}

/** Writes every result. False if the engine declines. */
export function runSlide(slide: SlidePlan, output: Output): boolean {
  return runPlan(slide.reading, SLIDE, (plan) => writeSlide(plan, slide, output));
}

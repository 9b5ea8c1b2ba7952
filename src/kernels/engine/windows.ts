/** The plans of windows and scans. */
import type { FastSlider } from '../windows/slider.js';
import { WINDOWS } from './binaries.js';
import type { Entry } from './engine.js';
import { type Output, planOf, type Reading } from './plans.js';

const SLIDE: Entry = { name: 'slide', modules: [WINDOWS] };
/** As in windows/slider.h. */
const PARAMETERS = 4;

/** The last axis of the walk runs along the lanes, and the one before it from a lane to its neighbour. */
export interface SlidePlan extends Reading {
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
  /** The nodes of the values, and of the mask. */
  readonly values: readonly number[];
  readonly mask: number | undefined;
}

/** Writes every result. False if the engine declines. */
export function runSlide(slide: SlidePlan, { dtype, data }: Output): boolean {
  const { fast, window, mask } = slide;
  const plan = planOf(slide);
  plan.number(slide.lead);
  plan.number(slide.count);
  plan.flag(slide.across);
  plan.name(dtype);
  plan.buffer(data);
  plan.number(window === Infinity ? 0 : window);
  plan.name(fast.name);
  plan.number(slide.minCount);
  plan.flag(slide.skipNaN);
  for (let i = 0; i < PARAMETERS; i++) plan.number(Number(fast.parameters?.[i] ?? 0));
  for (const value of slide.values) plan.number(value);
  plan.flag(mask !== undefined);
  if (mask !== undefined) plan.number(mask);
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
  return plan.run(slide.caller, slide.engine, SLIDE);
}

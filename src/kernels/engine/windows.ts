/** The plans of windows and scans. */

import type { Walk } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import type { Source } from '../../core/lazy/source.js';
import { lengthOf } from '../../core/shape.js';
import { positionOf } from '../order/quantile.js';
import type { FastSlider } from '../windows/slider.js';
import { WINDOWS } from './binaries.js';
import type { Entry } from './engine.js';
import { networkFor } from './network.js';
import { type Item, type Output, readingOf, runPlan } from './plans.js';

const SLIDE: Entry = { name: 'slide', modules: [WINDOWS] };
/** An engine keeps a window for each element of a vector, so this bounds its memory. */
const WIDEST_WINDOW = 2 ** 18;

export interface SlidePlan {
  readonly fast: FastSlider;
  /** Infinity for a scan. */
  readonly window: number;
  /** A lane gives `count` results, and the first is that of the window which ends at `lead`. */
  readonly lead: number;
  readonly count: number;
  readonly minCount: number;
  readonly skipNaN: boolean;
  readonly values: readonly Expression[];
  readonly mask: Expression | undefined;
}

/** A statistic's parameter and three flags. Or where a quantile lies among each number of values, and a network for whole windows. */
function itemsOf({ fast, window }: SlidePlan, length: number): Item[] {
  if (fast.kind === 'statistic') return [fast.parameter, ...[0, 1, 2].map((i) => !!fast.flags[i])];
  const positions = new Float64Array(window + 1);
  for (let n = 1; n <= window; n++) positions[n] = positionOf(fast.method, n, fast.p);
  const network = networkFor(window, positions[window], length);
  if (!network) return [positions, 0];
  return [positions, network.batch, network.slots, network.exchanges, network.outputs];
}

/** Writes every result. False if the plain kernels have to do it. */
export function runSlide(source: Source, walk: Walk, slide: SlidePlan, output: Output): boolean {
  const { fast, window, lead, count, minCount, skipNaN, values, mask } = slide;
  const fits = window <= WIDEST_WINDOW || window === Infinity;
  const reading = fits && readingOf(source, walk, 'numbers or nulls');
  if (!reading) return false;
  const name = fast.kind === 'quantile' ? fast.kind : fast.name;
  const items = [
    lead,
    count,
    window === Infinity ? 0 : window,
    name,
    minCount,
    skipNaN,
    ...values,
    mask,
  ];
  return runPlan(reading, SLIDE, [output], [...items, ...itemsOf(slide, lengthOf(source.shape))]);
}

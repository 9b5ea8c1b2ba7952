/** What a checked call of a window or a scan holds. */
import { checkBoolean, checkCount, checkPositiveCount } from '../../core/checks.js';
import { wrongValue } from '../../core/errors.js';
import type { Shape } from '../../core/shape.js';
import type { SeriesKernel } from '../../kernels/windows/slider.js';
import type { OptionChecks, Options } from '../options.js';
import type { Input } from '../read/input.js';
import type { Selection } from '../read/selection.js';
import type { Context } from '../reduce/definition.js';

/** Result `i` of a lane is that of the `window` positions up to `i + lead`, less any outside the lane. */
export interface Framing {
  /** Infinity for a scan. */
  readonly window: number;
  readonly lead: number;
  /** How many results a lane gives. */
  readonly count: number;
}

export interface SeriesCall extends Omit<Context, 'args'> {
  readonly caller: string;
  /** The first input, with the shape of them all. */
  readonly x: Input;
  readonly selection: Selection;
  readonly dim: number;
  readonly keptShape: Shape;
  readonly framing: Framing;
}

export const WINDOW_CHECKS: OptionChecks = {
  partial: checkBoolean,
  center: checkBoolean,
  minCount: checkCount,
};

/** Checks a window against the lane. What could never reach into the lane is cut off, which bounds its memory. */
export function framingOf(
  caller: string,
  given: unknown,
  length: number,
  { partial, center, minCount }: Options,
): Framing {
  const window = checkPositiveCount(caller, 'window', given);
  if (window > length && !partial && !center) {
    const takes = `at most the lane's length, ${length}`;
    throw wrongValue(caller, 'window', takes, window);
  }
  if ((minCount as number) > window)
    throw wrongValue(caller, 'minCount', `at most the window, ${window}`, minCount);
  if (!partial && !center) return { window, lead: window - 1, count: length - window + 1 };
  const reach = Math.max(0, length - 1);
  const before = Math.min(center ? Math.floor(window / 2) : window - 1, reach);
  const lead = center ? Math.min(Math.floor((window - 1) / 2), reach) : 0;
  return { window: before + 1 + lead, lead, count: length };
}

/** The fewest values that give a result. */
export function minCountOf({ options }: SeriesCall, { fewest = 0 }: SeriesKernel<unknown>): number {
  return Math.max((options.minCount as number) ?? 0, fewest);
}

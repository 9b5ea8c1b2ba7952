/** What a checked call of a window or a scan holds. */
import type { Axis } from '../../core/axes.js';
import { checkBoolean, checkCount, checkPositiveCount } from '../../core/checks.js';
import type { View } from '../../core/copy.js';
import { wrongValue } from '../../core/errors.js';
import type { Shape } from '../../core/shape.js';
import type { OptionChecks, Options } from '../options.js';
import type { Input } from '../read/input.js';
import type { Selection } from '../read/selection.js';
import type { Offsets, Source } from '../read/source.js';
import type { Context } from '../reduce/definition.js';

/** Result `i` of a lane is that of the `window` positions up to `i + lead`, less any outside the lane. */
export interface Framing {
  /** Infinity for a scan. */
  readonly window: number;
  readonly lead: number;
  /** How many results a lane gives. */
  readonly count: number;
}

export interface SeriesCall extends Context, Framing {
  readonly caller: string;
  /** The first input, with the shape of them all. */
  readonly x: Input;
  readonly selection: Selection;
  readonly dim: number;
  readonly keptShape: Shape;
  readonly minCount: number;
  /**
   * Whether a plain slider is to skip NaN. It sees a position that is masked, or past the end, as NaN, so this
   * can be true where the `skipNaN` of the selection, which is the caller's, is not.
   */
  readonly skipNaN: boolean;
}

/** The lanes of a call. The operands of a place or a step are the arrays of the source, the result, and the lane's number. */
export interface Lanes {
  readonly call: SeriesCall;
  readonly source: Source;
  readonly result: View;
  /** The step to the next position of a lane. */
  readonly along: Offsets;
  /** The lanes that lie closest together. */
  readonly neighbours: Axis;
}

/** Writes the results of the lane that begins at `start`. */
export type SlideLane = (start: Offsets) => void;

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

/** The numbers of the first result whose window is whole, and of the first after those. */
export function wholeRangeOf({ window, lead, count }: Framing, length: number): [number, number] {
  const first = Math.min(window - 1 - lead, count);
  return [first, Math.max(first, length - lead)];
}

/** The factory of windows and scans: functions that give a result for each step along a lane. */

import {
  checkBoolean,
  checkCount,
  checkDtype,
  checkFunction,
  checkNoMore,
  checkOptions,
  checkPositiveCount,
} from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { toOutput } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import type { Monoid } from '../../kernels/lanes/lane.js';
import type { Slider } from '../../kernels/windows/slider.js';
import type { Argument } from '../argument.js';
import { assignable } from '../assignable.js';
import { produceLarge } from '../destination.js';
import {
  checkNoDtype,
  defaultDtype,
  lastDimByDefault,
  later,
  type OptionChecks,
  type Output,
} from '../options.js';
import { expressionOf, toInput } from '../read/input.js';
import { type SeriesCall, walkSeries } from './walk-series.js';

export interface SeriesDefinition {
  readonly name: string;
  readonly output: Output;
  /** Takes a window after `x`, and the options `partial` and `minCount`. */
  readonly windowed?: boolean;
  readonly args?: readonly ((call: SeriesCall, value: unknown) => Argument)[];
  readonly options?: OptionChecks;
  /** Makes a slider, or gives the monoid of a call that has to be exact. */
  readonly kernel: (call: SeriesCall) => Slider | Monoid<unknown>;
}

const SERIES_CHECKS: OptionChecks = {
  dim: later,
  dtype: checkDtype,
  skipNaN: checkBoolean,
  accessor: checkFunction,
};
export const WINDOW_CHECKS: OptionChecks = { partial: checkBoolean, minCount: checkCount };

/** The window, once it is known to fit the lane and to leave room for `minCount`. */
export function checkWindow(
  caller: string,
  value: unknown,
  length: number,
  minCount: unknown,
): number {
  const window = checkPositiveCount(caller, 'window', value);
  if (window > length)
    throw wrongValue(caller, 'window', `at most the lane's length, ${length}`, window);
  if ((minCount as number) > window)
    throw wrongValue(caller, 'minCount', `at most the window, ${window}`, minCount);
  return window;
}

export function defineSeries<Signature>(definition: SeriesDefinition): Signature {
  const { name, output, windowed = false, args: binders = [] } = definition;
  const checks = { ...SERIES_CHECKS, ...(windowed && WINDOW_CHECKS), ...definition.options };

  function run(caller: string, [input, ...rest]: unknown[], assigns: boolean): unknown {
    const x = toInput(caller, 'x', input);
    const [givenWindow] = rest.splice(0, +windowed);
    const givenArgs = rest.splice(0, binders.length);
    const [givenOut] = rest.splice(0, +assigns);
    const options = checkOptions(caller, rest.shift(), checks);
    checkNoMore(caller, rest);
    const [dim] = lastDimByDefault(caller, options, x);
    const laneLength = x.shape[dim];
    const window = windowed
      ? checkWindow(caller, givenWindow, laneLength, options.minCount)
      : Infinity;
    const lead = windowed && !options.partial ? window - 1 : 0;
    const shape = x.shape.with(dim, laneLength - lead);
    if (assigns) checkNoDtype(caller, options.dtype);
    const out = assigns ? toOutput(caller, givenOut, shape) : undefined;
    const dtype = options.accessor ? 'generic' : x.dtype;
    const natural = defaultDtype(output, dtype);
    const args: Argument[] = [];
    const call: SeriesCall = {
      caller,
      x,
      dtype,
      dim,
      laneLength,
      window,
      lead,
      args,
      options,
      keptShape: x.shape.toSpliced(dim, 1),
      resultDtype: out?.dtype ?? (options.dtype as DType) ?? natural,
      skipNaN: options.skipNaN === true,
      accessor: options.accessor as SeriesCall['accessor'],
    };
    for (const bind of binders) args.push(bind(call, givenArgs[args.length]));
    const target = { caller, shape, out, resultDtype: call.resultDtype };
    const result: NDArray = produceLarge(
      target,
      natural,
      x.order,
      call.accessor || args.some((argument) => !argument.uniform)
        ? undefined
        : { expressions: [expressionOf(x)] },
      (view) => walkSeries(call, definition.kernel, view),
    );
    return assigns ? givenOut : result;
  }

  return assignable(name, run);
}

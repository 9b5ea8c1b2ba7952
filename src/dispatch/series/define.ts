/** The factory of windows and scans: functions that give a result for each step along a lane. */

import {
  checkBoolean,
  checkDtype,
  checkFunction,
  checkNoMore,
  checkOptions,
} from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { toOutput } from '../../core/input.js';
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
import { expressionOf, toMask } from '../read/input.js';
import { type Accessor, accessed, expressionsOf } from '../read/selection.js';
import { inputsOf } from '../reduce/call.js';
import { framingOf, type SeriesCall, WINDOW_CHECKS } from './call.js';
import { type SeriesKernel, walkSeries } from './walk-series.js';

export interface SeriesDefinition {
  readonly name: string;
  readonly output: Output;
  /** How many arrays it takes, which broadcast together. One by default. */
  readonly inputs?: 1 | 2;
  /** Takes a window after them, and the options of windows. */
  readonly windowed?: boolean;
  readonly args?: readonly ((call: SeriesCall, value: unknown) => Argument)[];
  readonly options?: OptionChecks;
  /** Refuses options that do not go together. */
  readonly check?: (call: SeriesCall) => unknown;
  readonly kernel: (call: SeriesCall) => SeriesKernel;
}

const SERIES_CHECKS: OptionChecks = {
  dim: later,
  dtype: checkDtype,
  skipNaN: checkBoolean,
  where: later,
  accessor: checkFunction,
};

/** `Signature` is the public type, which the declaration states. */
export function defineSeries<Signature>(definition: SeriesDefinition): Signature {
  const { name, output, inputs: inputCount = 1, windowed = false, args: binders = [] } = definition;
  const checks = { ...SERIES_CHECKS, ...(windowed && WINDOW_CHECKS), ...definition.options };

  return assignable(name, (caller, given, assigns) => {
    const inputs = inputsOf(caller, given.splice(0, inputCount), inputCount);
    const [givenWindow] = given.splice(0, +windowed);
    const givenArgs = given.splice(0, binders.length);
    const [givenOut] = given.splice(0, +assigns);
    const options = checkOptions(caller, given.shift(), checks);
    checkNoMore(caller, given);

    const [x] = inputs;
    const [dim] = lastDimByDefault(caller, options, x);
    const laneLength = x.shape[dim];
    const framing = windowed
      ? framingOf(caller, givenWindow, laneLength, options)
      : { window: Infinity, lead: 0, count: laneLength };
    const shape = x.shape.with(dim, framing.count);
    if (assigns) checkNoDtype(caller, options.dtype);
    const out = assigns ? toOutput(caller, givenOut, shape) : undefined;

    const accessor = options.accessor as Accessor | undefined;
    const values = inputs
      .map(expressionOf)
      .map((value) => (accessor ? accessed(caller, value, x.shape, accessor, true) : value));
    const { where } = options;
    const mask = where === undefined ? undefined : expressionOf(toMask(caller, where, x.shape));
    const selection = { values, mask, skipNaN: options.skipNaN === true, numeric: true };
    const dtype = values.every(({ dtype }) => dtype === values[0].dtype)
      ? values[0].dtype
      : 'float64';
    const natural = defaultDtype(output, dtype);
    const resultDtype = out?.dtype ?? (options.dtype as DType) ?? natural;
    const args: Argument[] = [];
    const call: SeriesCall = {
      window: framing.window,
      lead: framing.lead,
      count: framing.count,
      caller,
      x,
      selection,
      dtype,
      resultDtype,
      dim,
      laneLength,
      args,
      options,
      keptShape: x.shape.toSpliced(dim, 1),
      minCount: (options.minCount as number) ?? 0,
      skipNaN: selection.skipNaN || mask !== undefined || options.center === true,
    };
    for (const bind of binders) args.push(bind(call, givenArgs[args.length]));
    definition.check?.(call);

    const readsOnlyInputs = !accessor && args.every((argument) => argument.uniform);
    const result = produceLarge(
      { caller, shape, out, resultDtype },
      natural,
      x.order,
      readsOnlyInputs ? { expressions: expressionsOf(selection) } : undefined,
      (view) => walkSeries(call, definition.kernel(call), view),
    );
    return assigns ? givenOut : result;
  });
}

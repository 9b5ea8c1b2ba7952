/** The factory of windows and scans: functions that give a result for each step along a lane. */

import {
  checkBoolean,
  checkDtype,
  checkFunction,
  checkNoMore,
  checkOptions,
} from '../../core/checks.js';
import type { View } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import { isArrayInput, toOutput } from '../../core/input.js';
import type { SeriesKernel } from '../../kernels/windows/slider.js';
import { assignable } from '../assignable.js';
import { produceLarge } from '../destination.js';
import {
  checkNoDtype,
  defaultDtype,
  lastDimByDefault,
  later,
  type OptionChecks,
  type Options,
  type Output,
} from '../options.js';
import { expressionOf, type Input, toMask } from '../read/input.js';
import { withoutNulls } from '../read/nulls.js';
import { type Accessor, accessed, expressionsOf, type Selection } from '../read/selection.js';
import { inputsOf } from '../reduce/call.js';
import { framingOf, type SeriesCall, WINDOW_CHECKS } from './call.js';
import { runSeries } from './run.js';

export interface SeriesDefinition {
  readonly name: string;
  readonly output: Output;
  /** How many arrays it takes, which broadcast together. One by default. */
  readonly inputs?: 1 | 2;
  /** The names of the arguments after them. A window comes first, and brings the options of windows. */
  readonly args?: readonly string[];
  readonly options?: OptionChecks;
  /** It checks the arguments after the window, and options that do not go together. */
  readonly kernel: (call: SeriesCall, ...args: unknown[]) => SeriesKernel<unknown>;
}

const SERIES_CHECKS: OptionChecks = {
  dim: later,
  dtype: checkDtype,
  skipNaN: checkBoolean,
  where: later,
  accessor: checkFunction,
};

/** What a call reads: its inputs, at the positions that take part. */
function selectionOf(
  caller: string,
  [first, ...rest]: readonly Input[],
  options: Options,
  output: Output,
): Selection {
  const { shape } = first;
  const accessor = options.accessor as Accessor | undefined;
  const skipNaN = options.skipNaN === true;
  const where = options.where === undefined ? undefined : toMask(caller, options.where, shape);
  const given = { x: first, others: rest, mask: where };
  const { x, others, mask } = accessor
    ? given
    : withoutNulls(caller, given, skipNaN, output === 'float');
  const values = [x, ...others]
    .map(expressionOf)
    .map((value) => (accessor ? accessed(caller, value, shape, accessor, true) : value));
  return { values, mask: mask && expressionOf(mask), skipNaN, numeric: true };
}

/** `Signature` is the public type, which the declaration states. */
export function defineSeries<Signature>(definition: SeriesDefinition): Signature {
  const { name, output, inputs: inputCount = 1, args = [] } = definition;
  const windowed = args[0] === 'window';
  const checks = { ...SERIES_CHECKS, ...(windowed && WINDOW_CHECKS), ...definition.options };

  return assignable(name, (caller, given, assigns) => {
    const inputs = inputsOf(caller, given.splice(0, inputCount), inputCount);
    const [givenWindow, ...givenArgs] = given.splice(0, args.length);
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

    const selection = selectionOf(caller, inputs, options, output);
    const { values } = selection;
    const [{ dtype: first }] = values;
    const dtype = values.every(({ dtype }) => dtype === first) ? first : 'float64';
    const natural = defaultDtype(output, dtype);
    const resultDtype = out?.dtype ?? (options.dtype as DType) ?? natural;
    const keptShape = x.shape.toSpliced(dim, 1);
    const call = {
      caller,
      x,
      selection,
      dtype,
      resultDtype,
      dim,
      laneLength,
      options,
      keptShape,
      framing,
    };
    const kernel = definition.kernel(call, ...givenArgs);

    const readsOnlyInputs = !options.accessor && !givenArgs.some(isArrayInput);
    const origin = readsOnlyInputs ? { expressions: expressionsOf(selection) } : undefined;
    const fill = (view: View): void => runSeries(call, kernel, view);
    const result = produceLarge(
      { caller, shape, out, resultDtype },
      natural,
      x.order,
      origin,
      fill,
    );
    return assigns ? givenOut : result;
  });
}

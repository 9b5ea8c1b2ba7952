/** Checks the arguments of a reduction. Nothing is computed before they have all passed. */
import {
  checkBoolean,
  checkCount,
  checkDtype,
  checkFunction,
  checkNoMore,
  checkOptions,
  choiceCheck,
} from '../../core/checks.js';
import { type DType, isFloat } from '../../core/dtypes.js';
import { toOutput } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { broadcastShapes, lengthOf, sameShape } from '../../core/shape.js';
import type { Argument } from '../argument.js';
import { checkNoDtype, defaultDtype, later, type OptionChecks, reducedDims } from '../options.js';
import { expressionOf, type Input, toInput, toMask, viewOf } from '../read/input.js';
import { withoutNulls } from '../read/nulls.js';
import { type Accessor, accessed, type Selection } from '../read/selection.js';
import type { Call, Declaration, Definition } from './definition.js';
import { toWeights } from './weights.js';

/** The checks of a reduction's options. */
export function optionChecks(declaration: Partial<Declaration>): OptionChecks {
  const { output, numeric, weighted, options } = declaration;
  return {
    dims: later,
    dim: later,
    keepdims: checkBoolean,
    dtype: output === 'index' ? choiceCheck(['int32', 'int64', 'generic']) : checkDtype,
    skipNaN: checkBoolean,
    where: later,
    accessor: checkFunction,
    ...(numeric && { minCount: checkCount }),
    ...(weighted && { weights: later }),
    ...options,
  };
}

/** For a function that checks its arguments as a reduction does, and has no kernels to pick from. */
export function definitionWith(declaration: Declaration, checks: OptionChecks): Definition {
  return { ...declaration, checks, pick: (dtype) => ({ dtype }) };
}

/** The inputs, the first of them broadcast to the shape of all. */
export function inputsOf(caller: string, given: readonly unknown[], count: number): Input[] {
  if (count === 1) return [toInput(caller, 'x', given[0])];
  const inputs = Array.from({ length: count }, (_, i) =>
    toInput(caller, `input ${i + 1}`, given[i]),
  );
  const shape = broadcastShapes(
    caller,
    inputs.map((input) => input.shape),
  );
  const { order } = inputs.find(({ ndims }) => ndims === shape.length) as Input;
  if (sameShape(inputs[0].shape, shape)) return inputs;
  return inputs.with(0, viewOf(inputs[0], shape, undefined, order));
}

/** `passed` is `...inputs, ...args, options`, with `out` before the options where the call `assigns`. */
export function resolveCall(definition: Definition, passed: unknown[], assigns: boolean): Call {
  const caller = assigns ? `${definition.name}.assign` : definition.name;
  const given = definition.arrange?.(caller, passed, assigns) ?? passed;
  const { inputs = 1, args: binders = [] } = definition;
  const optionsAt = inputs + binders.length + +assigns;
  const rest = inputsOf(caller, given, inputs);
  const first = rest.shift() as Input;
  const options = checkOptions(caller, given[optionsAt], definition.checks);
  for (const name in definition.defaults) options[name] ??= definition.defaults[name];
  checkNoMore(caller, given.slice(optionsAt + 1));
  const dims = (definition.dimsOf ?? reducedDims)(caller, options, first);
  const { where, weights, accessor } = options;
  const reading = {
    x: first,
    others: rest,
    mask: where === undefined ? undefined : toMask(caller, where, first.shape),
  };
  // Nulls that count are read as NaN, which makes 64-bit integers floats. With one lane the result is
  // then NaN anyway, so that loses nothing.
  const mayRound = definition.output === 'float' || dims.length === first.ndims;
  const { x, others, mask } =
    definition.numeric && !accessor
      ? withoutNulls(caller, reading, options.skipNaN === true, mayRound)
      : reading;
  const kept: number[] = [];
  const keptShape: number[] = [];
  const shape: number[] = [];
  for (let dim = 0; dim < x.ndims; dim++) {
    const keeps = !dims.includes(dim);
    if (keeps) kept.push(dim);
    if (keeps) keptShape.push(x.shape[dim]);
    if (keeps || options.keepdims) shape.push(keeps ? x.shape[dim] : 1);
  }
  const common = others.every((other) => other.dtype === x.dtype) ? x.dtype : 'float64';
  const dtype = accessor ? 'generic' : common;
  // A lane of only nulls has to be able to give NaN.
  const natural =
    x !== first && definition.output === 'same'
      ? 'generic'
      : defaultDtype(definition.output, dtype);
  const args: Argument[] = [];
  const call = {
    caller,
    definition,
    x,
    others,
    dtype,
    dims,
    kept,
    keptShape,
    shape,
    args,
    options,
    laneLength: lengthOf(dims.map((dim) => x.shape[dim])),
    resultDtype: (options.dtype as DType) ?? natural,
    skipNaN: options.skipNaN === true && (isFloat(dtype) || dtype === 'generic'),
    mask,
    weights: weights === undefined ? undefined : toWeights(caller, weights, x.shape, dims),
    accessor: accessor as Accessor | undefined,
    out: undefined as NDArray | undefined,
    outAsGiven: assigns ? given[optionsAt - 1] : undefined,
  };
  for (const bind of binders) args.push(bind(call, given[inputs + args.length]));
  if (definition.several) shape.unshift(definition.several(call));
  if (assigns) {
    checkNoDtype(caller, options.dtype);
    call.out = toOutput(caller, call.outAsGiven, shape);
    call.resultDtype = call.out.dtype;
  }
  return call;
}

/** What a call reads: its inputs, then any weights, at the positions that take part. */
export function selectionOf(call: Call): Selection {
  const { caller, x, others, mask, weights, accessor, skipNaN } = call;
  const { numeric } = call.definition;
  const values = [x, ...others].map((input) =>
    accessor
      ? accessed(caller, expressionOf(input), x.shape, accessor, numeric)
      : expressionOf(input),
  );
  if (weights) values.push(expressionOf(weights));
  return { values, mask: mask && expressionOf(mask), skipNaN, numeric };
}

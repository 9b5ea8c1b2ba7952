/** Checks the arguments of a reduction. Nothing is computed before they have all passed. */
import {
  type Check,
  checkBoolean,
  checkDtype,
  checkFunction,
  checkIndex,
  checkNoMore,
  checkOptions,
} from '../../core/checks.js';
import { type DType, isBig, isFloat } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { toNDArray, toOutput } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { checkDims, lengthOf, type Shape } from '../../core/shape.js';
import { broadcast } from '../../core/views.js';
import type { Argument, Call, Definition, Output } from './definition.js';

export type OptionChecks = Record<string, Check<unknown>>;

/** For an option that can be checked only against the array. */
export const later: Check<unknown> = (_caller, _name, value) => value;

/** The checks of a reduction's options. */
export function optionChecks({ options }: Pick<Definition, 'options'>): OptionChecks {
  return {
    dims: later,
    dim: later,
    keepdims: checkBoolean,
    dtype: checkDtype,
    skipNaN: checkBoolean,
    where: later,
    accessor: checkFunction,
    ...options,
  };
}

/** The result's dtype where the caller names none. */
export function defaultDtype(output: Output, dtype: DType): DType {
  if (output === 'same') return dtype;
  if (output === 'index') return 'int32';
  if (output === 'float') return dtype === 'float32' ? dtype : 'float64';
  if (output === 'accumulate') return isFloat(dtype) || isBig(dtype) ? dtype : 'float64';
  return output;
}

/** The dimensions that `dim` or `dims` names, ascending; by default all. */
export function reducedDims(
  caller: string,
  { dim, dims }: Call['options'],
  { ndims }: { readonly ndims: number },
): number[] {
  if (dim === undefined) {
    if (dims === undefined) return [...Array(ndims).keys()];
    return checkDims(caller, 'dims', dims, ndims).sort((a, b) => a - b);
  }
  if (dims !== undefined) throw wrongKind(caller, 'dims', 'left out, since dim is given', dims);
  return [checkIndex(caller, 'dim', dim, ndims)];
}

/** The same, but by default the last, which `x` has to have. */
export function lastDimByDefault(caller: string, options: Call['options'], x: NDArray): number[] {
  checkHasDims(caller, x);
  const named = options.dim !== undefined || options.dims !== undefined;
  return reducedDims(caller, named ? options : { dim: -1 }, x);
}

export function maskOf(caller: string, where: unknown, shape: Shape): NonNullable<Call['mask']> {
  let mask =
    typeof where === 'boolean'
      ? toNDArray(caller, 'where', [where]).squeeze()
      : toNDArray(caller, 'where', where);
  const isPlain =
    mask.dtype === 'generic' && (mask.data as unknown[]).every((item) => typeof item === 'boolean');
  if (isPlain || mask.length === 0) mask = mask.astype('bool');
  if (mask.dtype !== 'bool') throw wrongKind(caller, 'where', 'a bool array', where);
  return { ...broadcast(caller, 'where', mask, shape), data: mask.data as Uint8Array };
}

export function checkHasDims(caller: string, x: NDArray, name = 'x'): void {
  if (x.ndims === 0) throw wrongKind(caller, name, 'an array of one or more dimensions', x);
}

export function checkNoDtype(caller: string, dtype: unknown): void {
  if (dtype) throw wrongKind(caller, 'dtype', 'left out, since out decides', dtype);
}

/** `passed` is `x, ...args, options`, with `out` before the options where the call `assigns`. */
export function resolveCall(
  definition: Definition,
  checks: OptionChecks,
  passed: unknown[],
  assigns: boolean,
): Call {
  const caller = assigns ? `${definition.name}.assign` : definition.name;
  const given = definition.arrange?.(caller, passed, assigns) ?? passed;
  const binders = definition.args ?? [];
  const optionsAt = 1 + binders.length + +assigns;
  const x = toNDArray(caller, 'x', given[0]);
  const options = checkOptions(caller, given[optionsAt], checks);
  for (const name in definition.defaults) options[name] ??= definition.defaults[name];
  checkNoMore(caller, given.slice(optionsAt + 1));
  const dims = (definition.dimsOf ?? reducedDims)(caller, options, x);
  const kept: number[] = [];
  const keptShape: number[] = [];
  const shape: number[] = [];
  for (let dim = 0; dim < x.ndims; dim++) {
    const keeps = !dims.includes(dim);
    if (keeps) kept.push(dim);
    if (keeps) keptShape.push(x.shape[dim]);
    if (keeps || options.keepdims) shape.push(keeps ? x.shape[dim] : 1);
  }
  const dtype = options.accessor ? 'generic' : x.dtype;
  const args: Argument[] = [];
  const call = {
    caller,
    definition,
    x,
    dtype,
    dims,
    kept,
    keptShape,
    shape,
    args,
    options,
    laneLength: lengthOf(dims.map((dim) => x.shape[dim])),
    resultDtype: (options.dtype as DType) ?? defaultDtype(definition.output, dtype),
    skipNaN: options.skipNaN === true && (isFloat(dtype) || dtype === 'generic'),
    mask: options.where === undefined ? undefined : maskOf(caller, options.where, x.shape),
    accessor: options.accessor as Call['accessor'],
    out: undefined as NDArray | undefined,
    outAsGiven: assigns ? given[optionsAt - 1] : undefined,
  };
  for (const bind of binders) args.push(bind(call, given[1 + args.length]));
  if (definition.several) shape.unshift(definition.several.count(call));
  if (assigns) {
    checkNoDtype(caller, options.dtype);
    call.out = toOutput(caller, call.outAsGiven, shape);
    call.resultDtype = call.out.dtype;
  }
  return call;
}

/** The checks of options that several families share. */
import { type Check, checkIndex } from '../core/checks.js';
import { type DType, isBig, isFloat, sizeOf } from '../core/dtypes.js';
import { wrongKind } from '../core/errors.js';
import { isOptions } from '../core/input.js';
import { checkDims } from '../core/shape.js';

export type Options = Readonly<Record<string, unknown>>;
export type OptionChecks = Record<string, Check<unknown>>;

/**
 * How the result's dtype follows from the input's: `'same'`, `'float'` as for `mean`,
 * `'accumulate'` as for `sum`, or `'index'` for a position in the lane.
 */
export type Policy = 'same' | 'float' | 'accumulate' | 'index';
export type Output = DType | Policy;

/** For an option that can be checked only against the array. */
export const later: Check<unknown> = (_caller, _name, value) => value;

/** The result's dtype where the caller names none. */
export function defaultDtype(output: Output, dtype: DType): DType {
  if (output === 'same') return dtype;
  if (output === 'index') return 'int32';
  if (output === 'float') return dtype === 'float32' ? dtype : 'float64';
  if (output === 'accumulate') return isFloat(dtype) || isBig(dtype) ? dtype : 'float64';
  return output;
}

interface Ranked {
  readonly ndims: number;
}

/** The dimensions that `dim` or `dims` names, ascending; by default all. */
export function reducedDims(caller: string, { dim, dims }: Options, { ndims }: Ranked): number[] {
  if (dim === undefined) {
    if (dims === undefined) return [...Array(ndims).keys()];
    return checkDims(caller, 'dims', dims, ndims).sort((a, b) => a - b);
  }
  if (dims !== undefined) throw wrongKind(caller, 'dims', 'left out, since dim is given', dims);
  return [checkIndex(caller, 'dim', dim, ndims)];
}

/** The same, but by default the last, which `x` has to have. */
export function lastDimByDefault(caller: string, options: Options, x: Ranked): number[] {
  checkHasDims(caller, x);
  const named = options.dim !== undefined || options.dims !== undefined;
  return reducedDims(caller, named ? options : { dim: -1 }, x);
}

export function checkHasDims(caller: string, x: Ranked, name = 'x'): void {
  if (x.ndims === 0) throw wrongKind(caller, name, 'an array of one or more dimensions', x);
}

export function checkNoDtype(caller: string, dtype: unknown): void {
  if (dtype) throw wrongKind(caller, 'dtype', 'left out, since out decides', dtype);
}

/** Separates a reduction's arguments from the options that may follow them. */
export function splitOptions(rest: readonly unknown[]): [args: unknown[], options: unknown] {
  const last = rest.findLastIndex((value) => value !== undefined);
  return isOptions(rest[last])
    ? [rest.slice(0, last), rest[last]]
    : [rest.slice(0, last + 1), undefined];
}

type Dtypes = { readonly dtype: DType; readonly resultDtype: DType };

/** Whether the elements are 64-bit integers, or whole numbers whose product is to have 64 bits. */
export function needsExactProduct({ dtype, resultDtype }: Dtypes): boolean {
  return isBig(dtype) || (isBig(resultDtype) && !isFloat(dtype) && dtype !== 'generic');
}

/** The same for a sum, where that could pass what float64 holds. */
export function needsExactSum(call: Dtypes & { readonly laneLength: number }): boolean {
  return (
    needsExactProduct(call) &&
    (isBig(call.dtype) || call.laneLength * 256 ** sizeOf(call.dtype) > 2 ** 53)
  );
}

/** From the engine's results to the originals'. Values are stored as a typed array stores them. */
import { checkString } from '../../core/checks.js';
import { DTYPES, type DType, dtypeOfData, isBig, type NumberArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { plainError } from './checks.js';
import type { Writable } from './types.js';

/** The engine's dtype for the `dtype` option. */
export function dtypeNamed(caller: string, name: unknown = 'float64'): DType {
  const known = DTYPES.filter((dtype) => dtype !== 'bool' && !isBig(dtype));
  const wanted = checkString(caller, 'dtype', name) === 'uint8_clamped' ? 'uint8c' : name;
  const dtype = known.find((candidate) => candidate === wanted);
  if (dtype) return dtype;
  throw plainError(caller, 'dtype', `one of '${known.join("', '")}', 'uint8_clamped'`, name);
}

/** Refuses a plain array or object that cannot take every value that is to be written. */
export function checkWritable(caller: string, name: string, target: ArrayLike<unknown>): void {
  if (Object.isExtensible(target) || ArrayBuffer.isView(target)) return;
  for (let i = 0; i < target.length; i++) {
    if (!Object.getOwnPropertyDescriptor(target, i)?.writable) {
      throw wrongKind(caller, name, 'writable', target);
    }
  }
}

/** Copies a finished, contiguous result to the start of `target`. */
export function store<Target extends Writable>(result: NDArray, target: Target): Target {
  const dtype = dtypeOfData(target) ?? 'generic';
  const { data } = isBig(dtype) ? result.astype(dtype) : result;
  const list: Writable = target;
  if (dtype === 'generic') for (let i = 0; i < data.length; i++) list[i] = data[i];
  else (list as NumberArray).set(data as NumberArray);
  return target;
}

/** A finished, contiguous result in `dtype`. */
export function converted(caller: string, result: NDArray, dtype: DType): NDArray {
  if (result.dtype === dtype) return result;
  const data = store(result, allocate(caller, dtype, result.length));
  return wrap(dtype, data, result.shape, result.order);
}

/** A one-dimensional result as a plain array. */
export function numbersOf({ data }: NDArray<'float64'>): number[] {
  // Several times faster than `Array.from`, which iterates.
  const numbers = new Array<number>(data.length);
  for (let i = 0; i < data.length; i++) numbers[i] = data[i];
  return numbers;
}

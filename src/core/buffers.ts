/** Checks that a buffer is of its dtype, and is still there. */
import { type DType, dtypeOfData, storage, type TypedArray } from './dtypes.js';
import { wrongKind } from './errors.js';

export function lostBuffer(caller: string, name: string): TypeError {
  return new TypeError(`${caller}: the buffer of ${name} has been detached or has shrunk`);
}

/** A detached typed array looks empty, and only its methods tell the difference. It had `least` elements. */
export function checkAttached(
  caller: string,
  name: string,
  data: ArrayLike<unknown>,
  least = 0,
): void {
  if (data.length < least) throw lostBuffer(caller, name);
  try {
    if (data.length === 0) (data as Partial<TypedArray>).at?.(0);
  } catch {
    throw lostBuffer(caller, name);
  }
}

export function checkBuffer(dtype: DType, buffer: ArrayLike<unknown>): void {
  if (dtypeOfData(buffer) !== (dtype === 'bool' ? 'uint8' : dtype)) {
    const kind = dtype === 'generic' ? 'Array' : storage[dtype].name;
    throw wrongKind('NDArray', `the buffer for ${dtype}`, `an instance of ${kind}`, buffer);
  }
  checkAttached('NDArray', 'the array', buffer);
}

/** Wraps the buffer of another library's array, once its adapter has said how the elements lie in it. */

import { checkAttached } from '../buffers.js';
import { type Data, dtypeOfData } from '../dtypes.js';
import type { Encoded } from '../encoded.js';
import { describe } from '../errors.js';
import { NDArray } from '../ndarray.js';
import { checkShape, contiguousStrides, lengthOf, type Order, type Shape } from '../shape.js';
import { bitsOfFloat16 } from './float16.js';

/** What an adapter finds. None of it has been checked. */
export interface Storage {
  readonly data: unknown;
  /** The library's name for the type of the elements. */
  readonly label: unknown;
  readonly shape: unknown;
  /** Without them, the elements fill the buffer in `order`. */
  readonly strides?: Shape | undefined;
  readonly offset?: number | undefined;
  /** By default, the one that the strides suggest. */
  readonly order?: Order | undefined;
  readonly readonly?: boolean | undefined;
}

/** Names, in any of those libraries, of storage whose buffer does not hold one element a slot. */
const PACKED = /^(complex|b?float(16|8|4)|u?int[24]$|[<>|=]?(c\d|f2$))/;

/** The bytes of stdlib's `BooleanArray` or zarrita's `BoolArray`, which are read through `get`. */
function bytesOfBooleans(data: unknown): Uint8Array | undefined {
  const store = Object(data);
  const matches = store.BYTES_PER_ELEMENT === 1 && store.get && typeof store.get(0) !== 'string';
  return matches ? new Uint8Array(store.buffer, store.byteOffset, store.length) : undefined;
}

export function fromStorage(caller: string, name: string, x: Storage): NDArray | Encoded {
  const label = String(x.label ?? '');
  const booleans = bytesOfBooleans(x.data);
  const halves = bitsOfFloat16(x.data);
  const data = (booleans ?? halves ?? x.data) as Data;
  const stored = dtypeOfData(data);
  const isHalf = halves || (stored === 'uint16' && label === 'float16');
  // npyjs and numpy-ts may keep float16 in a Float32Array, under its own name.
  const isWidened = stored === 'float32' && /f2$|^float16/.test(label);
  if (!stored || (PACKED.test(label) && !isHalf && !isWidened)) {
    const got = `${label} ${stored ? '' : `(${describe(x.data)})`}`.trim();
    throw new TypeError(
      `${caller}: ${name} must be stored in a plain or typed array, one element a slot; got ${got} storage`,
    );
  }
  checkAttached(caller, name, data);
  const isBool = stored === 'uint8' && (booleans || /^(bool|\|?b1)$/.test(label));
  const shape = checkShape(caller, `the shape of ${name}`, x.shape);
  const length = lengthOf(shape);
  const { strides, offset = 0 } = x;
  if (!strides && data.length !== length) {
    throw new RangeError(
      `${caller}: ${name} must have ${length} elements for its shape; got ${data.length} (a buffer that has shrunk?)`,
    );
  }
  const ascends = strides && Math.abs(strides[0]) < Math.abs(strides[strides.length - 1]);
  const order = x.order ?? (ascends ? 'column-major' : 'row-major');
  const view = new NDArray(
    isBool ? 'bool' : stored,
    data,
    shape,
    strides ?? contiguousStrides(shape, order),
    // An empty view of scijs may have an offset outside its buffer.
    length && offset,
    order,
    { caller: `${caller}: ${name}`, readonly: x.readonly === true },
  );
  return isHalf ? { ...view, meaning: 'float16' } : view;
}

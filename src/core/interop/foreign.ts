/** Other libraries' arrays, known by their fields and wrapped without a copy. */
import { type Data, type DType, dtypeOfData } from '../dtypes.js';
import { describe } from '../errors.js';
import { checkAttached, NDArray } from '../ndarray.js';
import { checkShape, contiguousStrides, lengthOf, type Shape } from '../shape.js';

/** The fields of scijs, stdlib, dstructs-matrix, zarrita, npyjs and ONNX Runtime arrays that are read. */
export interface ForeignArray<Buffer = unknown> {
  readonly data: Buffer;
  readonly shape?: Shape;
  readonly dims?: Shape;
  readonly strides?: Shape;
  readonly stride?: Shape;
  readonly offset?: number;
  readonly order?: unknown;
  readonly fortranOrder?: boolean;
  readonly dtype?: unknown;
  readonly type?: unknown;
  readonly flags?: { readonly READONLY?: boolean };
}

export function isForeign(value: unknown): value is ForeignArray {
  if (typeof value !== 'object' || value === null || !('data' in value)) return false;
  const { shape, dims } = value as ForeignArray;
  return Array.isArray(shape ?? dims);
}

/** Names, in any of those libraries, of storage whose buffer does not hold one element a slot. */
const PACKED = /^(complex|b?float(16|8)|u?int4$|[<>|=]?(c\d|f2$))/;

/** The bytes of stdlib's `BooleanArray` or zarrita's `BoolArray`, which are read through `get`. */
function bytesOfBooleans(data: unknown): Uint8Array | undefined {
  const store = Object(data);
  const matches = store.BYTES_PER_ELEMENT === 1 && store.get && typeof store.get(0) !== 'string';
  return matches ? new Uint8Array(store.buffer, store.byteOffset, store.length) : undefined;
}

export function fromForeign(caller: string, name: string, x: ForeignArray): NDArray {
  const label = String(x.dtype ?? x.type ?? '');
  const booleans = bytesOfBooleans(x.data);
  const data = (booleans ?? x.data) as Data;
  const stored = dtypeOfData(data);
  // npyjs decodes float16 into a Float32Array and keeps the name.
  const decoded = stored === 'float32' && label.endsWith('f2');
  if (!stored || (PACKED.test(label) && !decoded)) {
    const got = `${label} ${stored ? '' : `(${describe(x.data)})`}`.trim();
    throw new TypeError(
      `${caller}: ${name} must be stored in a plain or typed array, one element a slot; got ${got} storage`,
    );
  }
  checkAttached(caller, name, data);
  const isBool = stored === 'uint8' && (booleans || /^(bool|\|?b1)$/.test(label));
  const dtype: DType = isBool ? 'bool' : stored;
  const shape = checkShape(caller, `the shape of ${name}`, x.shape ?? x.dims);
  const given = x.strides ?? x.stride;
  if (!given && data.length !== lengthOf(shape)) {
    throw new RangeError(
      `${caller}: ${name} must have ${lengthOf(shape)} elements for its shape; got ${data.length} (a buffer that has shrunk?)`,
    );
  }
  const columnMajor =
    typeof x.order === 'string'
      ? x.order === 'column-major'
      : (x.fortranOrder ?? (given && Math.abs(given[0]) < Math.abs(given[given.length - 1])));
  const order = columnMajor ? 'column-major' : 'row-major';
  const strides = given ?? contiguousStrides(shape, order);
  // An empty view of scijs may have an offset outside its buffer.
  return new NDArray(dtype, data, shape, strides, lengthOf(shape) && (x.offset ?? 0), order, {
    caller: `${caller}: ${name}`,
    readonly: x.flags?.READONLY,
  });
}

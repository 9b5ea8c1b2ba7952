/** Other libraries' arrays, known by their fields and wrapped without a copy. */
import type { Encoded } from '../encoded.js';
import type { NDArray } from '../ndarray.js';
import { reach, type Shape } from '../shape.js';
import { numpyTsStorage } from './numpy-ts.js';
import { fromStorage, type Storage } from './storage.js';
import { tensorStorage } from './tensor.js';

/** The fields of scijs, stdlib, dstructs-matrix, zarrita, npyjs, numpy-ts and ONNX Runtime arrays that are read. */
export interface ForeignArray<Buffer = unknown> {
  readonly data: Buffer;
  readonly shape?: Shape;
  readonly dims?: Shape;
  readonly strides?: Shape;
  readonly stride?: Shape | (() => Shape);
  readonly offset?: number;
  readonly order?: unknown;
  readonly fortranOrder?: boolean;
  readonly dtype?: unknown;
  readonly type?: unknown;
  readonly flags?: { readonly READONLY?: boolean; readonly OWNDATA?: boolean };
}

export function isForeign(value: unknown): value is ForeignArray {
  if (typeof value !== 'object' || value === null || !('data' in value)) return false;
  const { shape, dims } = value as ForeignArray;
  return Array.isArray(shape ?? dims);
}

/** Fields that may say that the elements are not in row-major order. */
const OF_LAYOUT = /stride|order|fortran|major|transpos/i;

/** Whether the object has no field but those that are read, so that it hides nothing. */
function isBare(x: object): boolean {
  const isRead = (key: string): boolean => /^(data|shape|dims|strides?|order|d?type)$/.test(key);
  return x.constructor?.name === 'Object' && Object.keys(x).every(isRead);
}

function unknownLayout(caller: string, name: string, got: string): TypeError {
  return new TypeError(
    `${caller}: ${name} must have a layout that is certain, such as { data, shape, strides, offset }; got ${got}`,
  );
}

/** scijs, stdlib, dstructs-matrix and zarrita show their strides, and npyjs its order. */
function shownStorage(caller: string, name: string, x: ForeignArray): Storage {
  const strides = (x.strides ?? x.stride) as Shape | undefined;
  const { order: named, fortranOrder } = x;
  const isNamed = named === 'row-major' || named === 'column-major';
  const order = isNamed ? named : fortranOrder ? 'column-major' : undefined;
  if (!strides && !order && fortranOrder === undefined) {
    const field = Object.entries(x).find(
      ([key, value]) => OF_LAYOUT.test(key) && value !== undefined && value !== 'C',
    );
    if (field) throw unknownLayout(caller, name, `a field '${field[0]}'`);
  }
  const { data, shape = x.dims, offset, flags } = x;
  const label = x.dtype ?? x.type;
  return {
    data,
    label,
    shape,
    strides,
    offset: offset ?? undefined,
    order,
    readonly: flags?.READONLY,
  };
}

export function fromForeign(caller: string, name: string, x: ForeignArray): NDArray | Encoded {
  const storage = numpyTsStorage(x) ?? tensorStorage(x) ?? shownStorage(caller, name, x);
  const view = fromStorage(caller, name, storage);
  // A view of a part of its buffer starts somewhere, and may keep that in a field of any name.
  const isPart = !view.shape.includes(0) && reach(view, 1) + 1 < view.data.length;
  if (isPart && storage.offset === undefined && !isBare(x))
    throw unknownLayout(caller, name, 'a part of a buffer, with no offset');
  return view;
}

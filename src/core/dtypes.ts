/** The storage of each dtype. */
export interface Buffers {
  float64: Float64Array;
  float32: Float32Array;
  int8: Int8Array;
  int16: Int16Array;
  int32: Int32Array;
  int64: BigInt64Array;
  uint8: Uint8Array;
  uint8c: Uint8ClampedArray;
  uint16: Uint16Array;
  uint32: Uint32Array;
  uint64: BigUint64Array;
  bool: Uint8Array;
  generic: unknown[];
}

/** The name of an element type. */
export type DType = keyof Buffers;
export type Data = Buffers[DType];
export type BigDType = 'int64' | 'uint64';
export type FloatDType = 'float64' | 'float32';
export type TypedArray = Exclude<Data, unknown[]>;
export type NumberArray = Exclude<TypedArray, Buffers[BigDType]>;

/** What `get` returns for a dtype. */
export type ElementOf<D extends DType> = D extends BigDType
  ? bigint
  : D extends 'bool'
    ? boolean
    : D extends 'generic'
      ? unknown
      : number;

interface TypedArrayClass {
  new (length: number): TypedArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): TypedArray;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

export const storage: Record<Exclude<DType, 'generic'>, TypedArrayClass> = {
  float64: Float64Array,
  float32: Float32Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint8c: Uint8ClampedArray,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  bool: Uint8Array,
};

export const DTYPES = [...Object.keys(storage), 'generic'] as readonly DType[];

/** Bytes an element; a generic element counts as the pointer that it is. */
export function sizeOf(dtype: DType): number {
  return dtype === 'generic' ? 8 : storage[dtype].BYTES_PER_ELEMENT;
}

export function isFloat(dtype: DType): dtype is FloatDType {
  return dtype === 'float64' || dtype === 'float32';
}

export function isBig(dtype: DType): dtype is BigDType {
  return dtype === 'int64' || dtype === 'uint64';
}

/** Whether the dtype is a typed array whose every element is exactly a float64. */
export function holdsNumbers(dtype: DType): boolean {
  return dtype !== 'generic' && !isBig(dtype);
}

const CLASS_NAMES = Object.values(storage).map((kind) => kind.name);

/** The dtype that a buffer holds. Goes by tag, since `instanceof` fails across realms. */
export function dtypeOfData(data: unknown): DType | undefined {
  if (data instanceof Float64Array) return 'float64';
  if (Array.isArray(data)) return 'generic';
  const tag = ArrayBuffer.isView(data) && (data as TypedArray)[Symbol.toStringTag];
  return tag ? DTYPES[CLASS_NAMES.indexOf(tag)] : undefined;
}

/** Few runtimes have the class, so the tag tells, which its polyfill has too. It is no dtype's storage. */
export function isFloat16Array(data: unknown): boolean {
  return (data as Record<symbol, unknown> | undefined)?.[Symbol.toStringTag] === 'Float16Array';
}

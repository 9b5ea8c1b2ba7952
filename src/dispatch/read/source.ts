import { addresser } from '../../core/axes.js';
import { elementAt, numberOf } from '../../core/cast.js';
import type { Data, DType, NumberArray } from '../../core/dtypes.js';
import { showShape, wrongKind, wrongValue } from '../../core/errors.js';
import { contiguousStrides, coordinatesOf, type Layout } from '../../core/shape.js';
import { readers } from '../../core/transfer.js';
import type { Call } from '../reduce/definition.js';

export type SourceSpec = Pick<Call, 'caller' | 'x' | 'dtype' | 'mask' | 'accessor'> & {
  skipNaN?: boolean;
};

/**
 * The elements of a call, by address. An address is an index in the buffer, except behind an
 * accessor, where it is the flat index that the accessor is given.
 */
export interface Source extends Layout {
  readonly dtype: DType;
  readonly data: Data;
  readonly mask: Uint8Array | undefined;
  readonly skipNaN: boolean | undefined;
  /** Whether `data` holds the elements just as `at` gives them. */
  readonly plain: boolean;
  /** The index in the buffer for an address. */
  indexOf(address: number): number;
  /** The element at an address; a number, if the data are generic and the function is numeric. */
  at(address: number): unknown;
  /** Reads `n` elements as float64, whether or not they take part. */
  read(n: number, stride: number, address: number, to: Float64Array, at: number): void;
  /**
   * Reads those of `n` elements that take part, and returns how many they are. `strides` and the
   * two addresses are for the data and the mask. `indices` receives where each one came from.
   */
  readKept(
    n: number,
    strides: readonly number[],
    address: number,
    maskAddress: number,
    to: Float64Array,
    at: number,
    indices?: Int32Array,
  ): number;
}

function notNumeric(caller: string, source: Source, value: unknown, address: number): Error {
  const locate = addresser(source);
  let position = 0;
  while (locate(position) !== address) position++;
  const name = `the element at index ${showShape(coordinatesOf(source.shape, position))}`;
  return typeof value === 'bigint'
    ? wrongValue(caller, name, 'a safe integer, unless the dtype is int64 or uint64', value)
    : wrongKind(caller, name, 'a number, null or undefined', value);
}

export function sourceOf(spec: SourceSpec, numeric?: boolean): Source {
  const { x, dtype, accessor, skipNaN } = spec;
  const { data, shape } = x;
  const mask = spec.mask?.data;
  const generic = dtype === 'generic';
  const converts = generic && numeric;
  const source: Source = {
    dtype,
    data,
    shape,
    strides: accessor ? contiguousStrides(shape) : x.strides,
    offset: accessor ? 0 : x.offset,
    mask,
    skipNaN,
    plain: !accessor && !converts,
    indexOf: accessor ? addresser(x) : (address) => address,
    at(address) {
      const element = elementAt(x.dtype, data, source.indexOf(address));
      const value = accessor ? accessor(element, address) : element;
      if (!converts) return value;
      const number = numberOf(value);
      if (number !== undefined && (typeof value !== 'bigint' || Number.isSafeInteger(number)))
        return number;
      throw notNumeric(spec.caller, source, value, address);
    },
    read(n, stride, address, to, at) {
      if (!generic) readers[dtype](n, data as NumberArray, stride, address, to, at);
      for (let i = 0; generic && i < n; i++) {
        const item = accessor ?? (data as unknown[])[address + i * stride];
        to[at + i] = typeof item === 'number' ? item : (source.at(address + i * stride) as number);
      }
    },
    readKept(n, [stride, maskStride], address, maskAddress, to, at, indices) {
      if (mask && generic) {
        // A masked element may be anything, and no accessor is to see it.
        for (let i = 0; i < n; i++) {
          if (mask[maskAddress + i * maskStride])
            to[at + i] = source.at(address + i * stride) as number;
        }
      } else {
        source.read(n, stride, address, to, at);
        if (!mask && !skipNaN) return n;
      }
      // Without a branch on the data: every element is written, and only one that is kept moves on.
      let kept = 0;
      for (let i = 0; i < n; i++) {
        const value = to[at + i];
        to[at + kept] = value;
        if (indices) indices[kept] = i;
        kept +=
          (mask ? +(mask[maskAddress + i * maskStride] !== 0) : 1) &
          (skipNaN ? +!Number.isNaN(value) : 1);
      }
      return kept;
    },
  };
  return source;
}

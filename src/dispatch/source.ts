import { addresser } from '../core/axes.js';
import { elementAt, numberOf } from '../core/cast.js';
import type { Data, DType, NumberArray } from '../core/dtypes.js';
import { wrongKind, wrongValue } from '../core/errors.js';
import { contiguousStrides, coordinatesOf, type Shape } from '../core/shape.js';
import { type Reader, readers } from '../core/transfer.js';
import type { Call } from './definition.js';

export type SourceSpec = Pick<Call, 'caller' | 'x' | 'dtype' | 'skipNaN' | 'mask' | 'accessor'>;

/**
 * The elements of a call, by address. An address is an index in the buffer, except behind an
 * accessor, where it is the flat index that the accessor is given.
 */
export class Source {
  declare readonly dtype: DType;
  declare readonly data: Data;
  declare readonly strides: Shape;
  declare readonly offset: number;
  declare readonly mask: Uint8Array | undefined;
  declare readonly skipNaN: boolean;
  /** Whether `data` holds the elements just as `at` gives them. */
  declare readonly plain: boolean;
  readonly #spec: SourceSpec;
  readonly #numeric: boolean;
  readonly #locate: ((flatIndex: number) => number) | undefined;
  readonly #reader: Reader | undefined;

  constructor(spec: SourceSpec, numeric = false) {
    const { x, dtype, accessor } = spec;
    this.#spec = spec;
    this.#numeric = numeric && dtype === 'generic';
    this.#locate = accessor && addresser(x);
    this.#reader = dtype === 'generic' ? undefined : readers[dtype];
    this.dtype = dtype;
    this.data = x.data;
    this.strides = accessor ? contiguousStrides(x.shape) : x.strides;
    this.offset = accessor ? 0 : x.offset;
    this.mask = spec.mask?.data;
    this.skipNaN = spec.skipNaN;
    this.plain = !accessor && !this.#numeric;
  }

  /** The index in the buffer for an address. */
  indexOf(address: number): number {
    return this.#locate ? this.#locate(address) : address;
  }

  /** The element at an address; a number, if the data are generic and the function is numeric. */
  at(address: number): unknown {
    const { x, accessor } = this.#spec;
    const element = elementAt(x.dtype, x.data, this.indexOf(address));
    const value = accessor ? accessor(element, address) : element;
    return this.#numeric && typeof value !== 'number' ? this.#toNumber(value, address) : value;
  }

  /** Reads `n` elements as float64, whether or not they take part. */
  read(n: number, stride: number, address: number, to: Float64Array, at: number): void {
    if (this.#reader) {
      this.#reader(n, this.data as NumberArray, stride, address, to, at);
      return;
    }
    const items = this.#locate ? undefined : (this.data as unknown[]);
    for (let i = 0; i < n; i++) {
      const item = items?.[address + i * stride];
      to[at + i] = typeof item === 'number' ? item : (this.at(address + i * stride) as number);
    }
  }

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
  ): number {
    const { mask, skipNaN } = this;
    const stride = strides[0];
    const maskStride = strides[1];
    if (mask && !this.#reader) {
      // A masked element may be anything, and no accessor is to see it.
      for (let i = 0; i < n; i++) {
        if (mask[maskAddress + i * maskStride])
          to[at + i] = this.at(address + i * stride) as number;
      }
    } else {
      this.read(n, stride, address, to, at);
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
  }

  #toNumber(value: unknown, address: number): number {
    const number = numberOf(value);
    if (number !== undefined && (typeof value !== 'bigint' || Number.isSafeInteger(number)))
      return number;
    const { caller, x } = this.#spec;
    const locate = addresser({ shape: x.shape, strides: this.strides, offset: this.offset });
    let position = 0;
    while (locate(position) !== address) position++;
    const name = `the element at index [${coordinatesOf(x.shape, position).join(', ')}]`;
    if (number === undefined) throw wrongKind(caller, name, 'a number, null or undefined', value);
    throw wrongValue(caller, name, 'a safe integer, unless the dtype is int64 or uint64', value);
  }
}

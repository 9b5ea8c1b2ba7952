/**
 * Copies chosen rows of a buffer side by side. A loop that has seen many kinds of array is slow (see
 * core/transfer.ts), so there are three: for float64, for the bits of narrower elements, and for the rest.
 */
import type { Data, NumberArray } from '../../core/dtypes.js';

export type Indices = Int32Array | Float64Array;

/** Row number `i` starts at `offset + indices[i] * stride`, and has `width` elements, `step` apart. */
export interface Rows {
  readonly indices: Indices;
  readonly offset: number;
  readonly stride: number;
  readonly width: number;
  readonly step: number;
}

/** Writes the rows from number `first` up to `end` into `to`, from `at` on. */
type Gather<T> = (from: T, rows: Rows, first: number, end: number, to: T, at: number) => void;

type Bits = Int8Array | Int16Array | Int32Array;

/** From this many elements, a call of `set` is faster than a loop. */
const WIDE = 48;

const gatherFloats: Gather<Float64Array> = (from, rows, first, end, to, at) => {
  const { indices, offset, stride, width, step } = rows;
  if (width === 1) for (let i = first; i < end; i++) to[at++] = from[offset + indices[i] * stride];
  else
    for (let i = first; i < end; i++)
      for (let k = 0, start = offset + indices[i] * stride; k < width; k++)
        to[at++] = from[start + k * step];
};

const gatherBits: Gather<Bits> = (from, rows, first, end, to, at) => {
  const { indices, offset, stride, width, step } = rows;
  if (width === 1) for (let i = first; i < end; i++) to[at++] = from[offset + indices[i] * stride];
  else
    for (let i = first; i < end; i++)
      for (let k = 0, start = offset + indices[i] * stride; k < width; k++)
        to[at++] = from[start + k * step];
};

const gatherAnything: Gather<unknown[]> = (from, rows, first, end, to, at) => {
  const { indices, offset, stride, width, step } = rows;
  for (let i = first; i < end; i++)
    for (let k = 0; k < width; k++) to[at++] = from[offset + indices[i] * stride + k * step];
};

/** For contiguous rows. Those that follow each other in the buffer go in one copy. */
const gatherWide: Gather<NumberArray> = (from, rows, first, end, to, at) => {
  const { indices, offset, stride, width } = rows;
  for (let i = first, n = 1; i < end; i += n, at += n * width) {
    for (n = 1; i + n < end && (indices[i + n] - indices[i]) * stride === n * width; ) n++;
    const start = offset + indices[i] * stride;
    to.set(from.subarray(start, start + n * width), at);
  }
};

function bitsOf({ buffer, byteOffset, length, BYTES_PER_ELEMENT }: NumberArray): Bits {
  const Kind =
    BYTES_PER_ELEMENT === 4 ? Int32Array : BYTES_PER_ELEMENT === 2 ? Int16Array : Int8Array;
  return new Kind(buffer as ArrayBuffer, byteOffset, length);
}

export const gather: Gather<Data> = (from, rows, first, end, to, at) => {
  const [source, target] = [from, to] as NumberArray[];
  const isTyped = !Array.isArray(from);
  if (isTyped && rows.step === 1 && rows.width >= WIDE)
    gatherWide(source, rows, first, end, target, at);
  else if (from instanceof Float64Array && to instanceof Float64Array)
    gatherFloats(from, rows, first, end, to, at);
  else if (
    source.BYTES_PER_ELEMENT < 8 &&
    source.constructor === target.constructor &&
    (end - first) * rows.width >= WIDE
  )
    gatherBits(bitsOf(source), rows, first, end, bitsOf(target), at);
  else gatherAnything(from as unknown[], rows, first, end, to as unknown[], at);
};

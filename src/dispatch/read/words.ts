/** Reads a 64-bit integer as a high and a low word, each of which float64 holds. */
import { type BigDType, isBig, isFloat, storage } from '../../core/dtypes.js';
import {
  type Column,
  constantOf,
  type Expression,
  isColumn,
  leafOf,
} from '../../core/lazy/expression.js';

/** The words of a column, two for each integer. */
function columnOfWords(column: Column, dtype: BigDType): Column {
  let integers = new storage[dtype](0);
  return {
    length: 2 * column.length,
    copy(start, count, to, at) {
      const first = Math.floor(start / 2);
      const length = Math.ceil((start + count) / 2) - first;
      if (integers.length < length) integers = new storage[dtype](length);
      column.copy(first, length, integers, 0);
      (to as Uint32Array).set(new Uint32Array(integers.buffer, 4 * (start % 2), count), at);
    },
  };
}

/**
 * The high and the low word of an array of whole numbers. A narrower integer is all low word.
 * `undefined` for anything else, and on a big-endian machine.
 */
export function wordsOf(node: Expression): Expression[] | undefined {
  if (new Uint8Array(Uint16Array.of(1).buffer)[0] !== 1) return undefined;
  if (!isBig(node.dtype))
    return isFloat(node.dtype) || node.dtype === 'generic' ? undefined : [constantOf(0), node];
  if (node.kind !== 'leaf' || (isColumn(node.data) && node.data.standsIn)) return undefined;
  const whole = node.data as BigInt64Array | Column;
  const strides = node.strides.map((stride) => 2 * stride);
  return [1, 0].map((word) => {
    const signed = word === 1 && node.dtype === 'int64';
    const Words = signed ? Int32Array : Uint32Array;
    const data = isColumn(whole)
      ? columnOfWords(whole, node.dtype as BigDType)
      : new Words(whole.buffer as ArrayBuffer, whole.byteOffset, 2 * whole.length);
    const offset = 2 * node.offset + word;
    return leafOf({ dtype: signed ? 'int32' : 'uint32', data, shape: node.shape, strides, offset });
  });
}

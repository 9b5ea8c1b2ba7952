/** Nested arrays whose innermost rows are typed, such as the bands of an image. They are read where they lie. */

import { checkAttached } from './buffers.js';
import { cast } from './cast.js';
import { type DType, dtypeOfData, isBig, type NumberArray } from './dtypes.js';
import type { Encoded } from './encoded.js';
import type { Segment } from './lazy/expression.js';
import { collect, shapeOfNested } from './nested.js';
import { checkShape, contiguousStrides } from './shape.js';

/**
 * Numbers are float64 and bigints int64, as in any nested array, unless another dtype is `wanted` in the
 * end. `undefined` unless the rows are typed, and all of numbers or all of bigints.
 */
export function fromTypedRows(
  caller: string,
  nested: readonly unknown[],
  wanted?: DType,
): Encoded | undefined {
  const shape = shapeOfNested(caller, nested);
  const outer = shape.slice(0, -1);
  const first = dtypeOfData(outer.reduce<unknown>((row) => (row as unknown[])[0], nested));
  if (!first || first === 'generic' || shape.includes(0)) return undefined;
  const length = shape[outer.length];
  const rows = collect(caller, nested, shape, outer.length) as NumberArray[];
  const kinds = [...new Set(rows.map(dtypeOfData))];
  if (kinds.some((kind) => !kind || kind === 'generic' || isBig(kind) !== isBig(first)))
    return undefined;
  const widens = !isBig(first);
  const isMixed = kinds.length > 1;
  if (wanted && isMixed && !widens) return undefined;
  const dtype = isMixed || !(widens || wanted) ? (widens ? 'float64' : 'int64') : first;
  const mayOverflow = dtype === 'int64' && kinds.includes('uint64');

  function segments(start: number, count: number): (Segment & { buffer: NumberArray })[] {
    const parts = [];
    for (let done = 0, n = 0; done < count; done += n) {
      const buffer = rows[Math.floor((start + done) / length)];
      const offset = (start + done) % length;
      n = Math.min(count - done, length - offset);
      checkAttached(caller, 'a row', buffer, length);
      parts.push({ length: n, offset, buffer });
    }
    return parts;
  }

  return {
    dtype,
    meaning: widens ? 'float64' : undefined,
    shape: checkShape(caller, 'the shape of nested arrays', shape),
    strides: contiguousStrides(shape),
    offset: 0,
    order: 'row-major',
    data: {
      length: rows.length * length,
      stored: isMixed || dtype !== first ? undefined : { type: dtype, segments },
      copy(start, count, to, at) {
        for (const { buffer: row, offset, length: n } of segments(start, count)) {
          const part = n === row.length ? row : row.subarray(offset, offset + n);
          if (mayOverflow) for (const value of part) cast(caller, value, 'int64');
          (to as NumberArray).set(part, at);
          at += n;
        }
      },
    },
  };
}

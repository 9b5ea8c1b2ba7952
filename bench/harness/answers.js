// Relative tolerances. The one for float32 admits a plain running sum of 10^7 values in single
// precision, which drifts by about 10^-4.
export const TOLERANCES = { float64: 1e-9, float32: 1e-3, uint8: 1e-12 };

/** A number, a flat list or an NDArray, as float64 values in row-major order. */
export function toValues(result) {
  if (typeof result !== 'object') return Float64Array.of(Number(result));
  if (result.flags) {
    const { data, offset, length } = result.flags.ROW_MAJOR_CONTIGUOUS
      ? result
      : result.reshape([-1]).copy();
    return toValues(data.slice(offset, offset + length));
  }
  if (result instanceof Float64Array) return result.slice();
  return typeof result[0] === 'bigint'
    ? Float64Array.from(result, Number)
    : new Float64Array(result);
}

/**
 * Says how `actual` differs from `expected`, or gives `undefined` where they agree. NaN agrees with
 * NaN alone. Of the workload, `tolerance` is relative to each value, or to `scale` if that is more
 * (for answers that cancel to near zero), and `unordered` lets groups come in any order.
 */
export function findDifference({ tolerance, scale = 0, unordered }, expected, actual) {
  if (actual.length !== expected.length) {
    return `${actual.length} values instead of ${expected.length}`;
  }
  const [wanted, got] = unordered ? [expected.toSorted(), actual.toSorted()] : [expected, actual];
  for (let index = 0; index < wanted.length; index++) {
    const error = Math.abs(got[index] - wanted[index]);
    if (error < Infinity && error <= tolerance * Math.max(scale, Math.abs(wanted[index]))) continue;
    if (Object.is(got[index], wanted[index])) continue;
    return `${got[index]} instead of ${wanted[index]} at position ${index}`;
  }
  return undefined;
}

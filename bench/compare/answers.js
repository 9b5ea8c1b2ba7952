// Relative tolerances, by the input's dtype. The one for float32 admits a plain running sum of
// 10^7 values in single precision, which drifts by about 10^-4.
export const TOLERANCES = { float64: 1e-9, float32: 1e-3, uint8: 1e-12 };

const POSITION_OPERATIONS = new Set(['argmin', 'argmax', 'indexOf']);

/** Says how `actual` differs from `expected`, or gives `undefined` where they agree. */
export function findDifference({ operation, dtype }, expected, actual) {
  if (actual.length !== expected.length) {
    return `${actual.length} values instead of ${expected.length}`;
  }
  const tolerance = POSITION_OPERATIONS.has(operation) ? 0 : TOLERANCES[dtype];
  for (let index = 0; index < expected.length; index++) {
    // No workload has NaN in its answer, so a NaN on either side is a difference.
    if (!(Math.abs(actual[index] - expected[index]) <= tolerance * Math.abs(expected[index]))) {
      return `${actual[index]} instead of ${expected[index]} at position ${index}`;
    }
  }
  return undefined;
}

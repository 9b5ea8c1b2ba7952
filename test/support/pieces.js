import * as nd from 'ndreduce';
import { expect } from 'vitest';
import { expectClose, flatten } from './oracle.js';

export const MERGEABLE = 'sum prod mean variance stdev min max argmin argmax any all count'.split(
  ' ',
);

/** Options that give a result for any input, empty integer lanes included. */
export const wideResult = (name) => ({ dtype: name.startsWith('arg') ? 'int32' : 'float64' });

/** The same array, but for rounding: that of a sum is measured against the size of its terms. */
export function expectSame(actual, expected, name, x) {
  expect([actual.shape, actual.dtype]).toEqual([expected.shape, expected.dtype]);
  const sizeOf = (value) => (Number.isFinite(Number(value)) ? Math.abs(Number(value)) : 0);
  const floor = name === 'sum' || name === 'mean' ? 1e-14 * nd.sum(nd.map(sizeOf, x)).get() : 0;
  const rounds = ['sum', 'prod', 'mean', 'variance', 'stdev'].includes(name);
  const values = flatten(actual);
  for (const [i, value] of flatten(expected).entries()) {
    expectClose(values[i], value, rounds ? floor + 1e-12 * Math.abs(value) : 0);
  }
}

export { lastPositive, shareAbove } from './kernels.js';

// Many short lanes are finished and narrowed by the engine, unless one of them is out of the ordinary.
import * as nd from 'ndreduce';
import { afterEach, expect, test } from 'vitest';
import { randomOf } from '../support/arrays.js';

afterEach(() => nd.configure({ simd: true }));

/** What a call gives, or what it throws. */
function outcomeOf(simd, call) {
  nd.configure({ simd });
  try {
    return call().toArray();
  } catch (error) {
    return error.message;
  }
}

test.each(['sum', 'mean', 'variance', 'stdev', 'min', 'argmax', 'count'])(
  '%s gives what JavaScript gives',
  (name) => {
    for (const lanes of [63, 64, 65, 4099])
      for (const odd of [1, NaN, Infinity, 2 ** 1023, 2 ** 31, 0.5]) {
        const random = randomOf(lanes);
        // Pairs of small whole numbers leave nothing to the order of the roundings.
        const values = Float64Array.from(
          { length: 2 * lanes },
          () => Math.floor(random() * 99) - 50,
        );
        const x = nd.asarray(values.fill(odd, -2)).reshape([lanes, 2]);
        for (const dtype of name === 'argmax' ? ['int32'] : ['float64', 'float32', 'int32'])
          for (const skipNaN of [false, true]) {
            const call = () => nd[name](x, { dim: 1, dtype, skipNaN });
            expect(outcomeOf(true, call)).toEqual(outcomeOf(false, call));
          }
      }
  },
);

test.each([
  [BigInt64Array, -(2n ** 62n), -1n],
  [BigInt64Array, 2n ** 62n - 1n, 2n],
  [BigUint64Array, 2n ** 63n - 1n, 2n],
])('%o sums reach the end of the range, and are refused past it', (Integers, half, past) => {
  const values = new Integers(2 * 101).fill(half);
  const sums = () => nd.sum(nd.asarray(values).reshape([101, 2]), { dim: 1 }).toArray();
  expect(sums()).toEqual(Array(101).fill(2n * half));
  values[201] += past;
  expect(sums).toThrow(RangeError);
});

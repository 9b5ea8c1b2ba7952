import fc from 'fast-check';
import { arange, argmax, groupBy, join, mean, quantiles, sum, zeros } from 'ndreduce';
import { expect, test } from 'vitest';
import { build, buildMask, cases, randomOf, smallShapes } from '../support/arrays.js';
import { lanesOf } from '../support/oracle.js';

test('each group gets the elements that share its label, in order', () => {
  const arrays = cases({ shapes: smallShapes.filter((shape) => shape.length > 0) });
  fc.assert(
    fc.property(arrays, fc.nat(4), fc.boolean(), (arrayCase, anyDim, masked) => {
      const x = build(arrayCase);
      const dim = anyDim % x.ndims;
      const random = randomOf(arrayCase.seed);
      const labels = Array.from(
        { length: x.shape[dim] },
        () => ['a', 1, '1', NaN][Math.floor(random() * 4)],
      );
      const where = masked ? buildMask(x.shape, arrayCase.seed) : undefined;
      const { keys, values } = groupBy(join, x, labels, { dim, where });
      expect(keys).toEqual([...new Set(labels)]);
      expect(values.shape).toEqual(x.shape.with(dim, keys.length));
      const expected = lanesOf(x, { dims: [dim], where }).map((lane) =>
        keys.map((key) =>
          lane.values.filter((_, i) => Object.is(labels[lane.positions[i]], key)).join(),
        ),
      );
      expect(lanesOf(values, { dims: [dim] }).map((lane) => lane.values)).toEqual(expected);
    }),
  );
});

test('the accumulator is never narrow', () => {
  expect(groupBy(mean, Uint16Array.of(50000, 30000), [0, 0]).values.toArray()).toEqual([40000]);
});

test('arguments and options reach the reduction', () => {
  const labels = ['a', 'b', 'a'];
  expect(groupBy(quantiles, [1, 5, 3], labels, [0, 1]).values.toArray()).toEqual([
    [1, 5],
    [3, 5],
  ]);
  expect(groupBy(argmax, [1, 5, 3], labels, { dtype: 'int64' }).values.toArray()).toEqual([1n, 0n]);
  expect(
    groupBy(sum, [{}, {}, {}], labels, { accessor: (_, index) => index }).values.toArray(),
  ).toEqual([2, 1]);
});

test('dates of one instant are one label', () => {
  expect(groupBy(sum, [1, 2, 4], [new Date(5), 5, new Date(5)]).values.toArray()).toEqual([5, 2]);
});

test('there may be as many groups as elements', () => {
  const x = arange(200_000);
  expect(groupBy(sum, x, x).values.data).toEqual(x.data.slice());
});

test('labels of the wrong shape are refused', () => {
  expect(() => groupBy(sum, zeros([3, 2]), [1, 2])).toThrow(/labels must be of shape \[3\]/);
  expect(() => groupBy(sum, [1], [[1]])).toThrow(RangeError);
  expect(() => groupBy(Math.max, [1], [1])).toThrow(/op must be a reduction/);
});

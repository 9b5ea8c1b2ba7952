import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';

const cube = (shape, dtype = 'int16') =>
  nd
    .arange(
      shape.reduce((a, b) => a * b),
      { dtype },
    )
    .reshape(shape);

/** Calls `change` on the lists that lie `dim` levels down in each of the nested arrays. */
const along = (dim, change, ...lists) =>
  dim === 0
    ? change(...lists)
    : lists[0].map((_, i) => along(dim - 1, change, ...lists.map((list) => list[i])));

const FORMS = [
  (x) => x,
  (x) => nd.array(x, { order: 'column-major' }),
  (x) => x.flip(0).copy().flip(0),
  (x) => nd.lazy(x),
  (x) => nd.subtract(nd.add(nd.lazy(x), x.slice(0)), x.slice(0)),
  (x) => along(2, (row) => Int16Array.from(row), x.toArray()),
];
const size = fc.constantFrom(1, 2, 5, 40);
const shapes = fc.tuple(fc.constantFrom(1, 3), size, size);
const forms = fc.constantFrom(...FORMS);

test('take, concat and stack agree with nested lists, in every layout, stored or lazy', () => {
  fc.assert(
    fc.property(
      shapes,
      fc.nat(2),
      forms,
      forms,
      fc.array(fc.integer()),
      (shape, dim, form, other, picks) => {
        const x = cube(shape);
        const y = cube(shape).flip(1);
        const indices = picks.map((pick) => pick % shape[dim]);
        const lists = [x.toArray(), y.toArray()];
        const pair = [form(x), other(y)];
        expect(nd.take(pair[0], indices, { dim }).toArray()).toEqual(
          along(dim, (list) => indices.map((i) => list.at(i)), lists[0]),
        );
        expect(nd.concat(pair, { dim }).toArray()).toEqual(
          along(dim, (a, b) => [...a, ...b], ...lists),
        );
        expect(nd.stack(pair, { dim: dim + 1 }).toArray()).toEqual(
          along(dim + 1, (a, b) => [a, b], ...lists),
        );
      },
    ),
    { seed: 1, numRuns: 80 },
  );
});

test.each(['uint8', 'int16', 'float32', 'float64', 'int64'])(
  'take gathers %s in several pieces',
  (dtype) => {
    const values = nd.array(
      new Uint8Array(2 * 40_000).map((_, i) => i % 251),
      { dtype },
    );
    const indices = new Int32Array(33_000).map((_, i) => ((i * 7919) % 80_000) - 40_000);
    for (const dim of [0, 1]) {
      const x = values.reshape(dim ? [2, 40_000] : [40_000, 2]).flip(0);
      const taken = nd.take(x, indices, { dim });
      const at = (own, i) => (dim ? own.get(1, i) : own.get(i, 1));
      expect(indices.every((index, i) => at(taken, i) === at(x, (index + 40_000) % 40_000))).toBe(
        true,
      );
      for (const bad of [40_000, -40_001, 0.5, NaN])
        expect(() => nd.take(x, Float64Array.from(indices).with(500, bad), { dim })).toThrow(
          RangeError,
        );
    }
  },
);

test('the dimensions of the indices take the place of dim', () => {
  const x = cube([2, 3]);
  expect(nd.take(x, -1n, { dim: -1 }).toArray()).toEqual([2, 5]);
  expect(nd.take(x.transpose(), [[2], [0]]).toArray()).toEqual([[[2, 5]], [[0, 3]]]);
  expect(nd.take(['a', 'b'], nd.argmax([1, 2])).get()).toBe('b');
});

test('take computes only what it takes, in as many batches as that needs', () => {
  const huge = nd.add(nd.lazy(nd.arange(70_000)), nd.zeros([1]).broadcastTo([2 ** 20, 1]));
  expect(nd.sum(nd.take(huge, [0, -1, 5]), { dim: 0 }).get(-1)).toBe(3 * 69_999);
});

test.each([
  ['int8', 'uint8', 'int16'],
  ['bool', 'uint8', 'uint8'],
  ['uint8c', 'uint8', 'uint8'],
  ['int16', 'float32', 'float32'],
  ['int32', 'float32', 'float64'],
  ['uint32', 'int8', 'int64'],
  ['int64', 'uint64', 'float64'],
  ['bool', 'generic', 'generic'],
])('%s and %s join as %s', (a, b, common) => {
  const joined = nd.concat([nd.ones([1], { dtype: a }), nd.lazy(nd.ones([1], { dtype: b }))]);
  expect([joined.dtype, [...joined].map(Number)]).toEqual([common, [1, 1]]);
});

test.each([
  [() => nd.take([1, 2], [2]), RangeError],
  [() => nd.take([1, 2], [0.5]), RangeError],
  [() => nd.take([1, 2], [true, false]), TypeError],
  [() => nd.take([1, 2], { dim: 0 }), TypeError],
  [() => nd.take(nd.scalar(1), 0), TypeError],
  [() => nd.take([1], nd.zeros([1]).broadcastTo([2 ** 39])), RangeError],
  [() => nd.concat([]), RangeError],
  [() => nd.concat(nd.ones([2, 2])), TypeError],
  [() => nd.concat([nd.ones([2, 2]), nd.ones([2, 3])]), RangeError],
  [() => nd.concat([nd.ones([2]), nd.scalar(1)]), RangeError],
  [() => nd.concat([[1]], { axis: 0 }), TypeError],
  [() => nd.stack([[1], [1, 2]]), RangeError],
  [() => nd.stack([[1]], { dim: 2 }), RangeError],
  [() => nd.stack([nd.zeros([1]).broadcastTo([2 ** 39])]), RangeError],
  [() => nd.asarray([1]).toTypedArray(), TypeError],
  [() => nd.sum([1], nd.array([])), TypeError],
])('%s is refused', (call, kind) => {
  expect(call).toThrow(kind);
});

test('an NDArray iterates in row-major order, and is no stack of chunks', async () => {
  expect(Array.from(nd.array([1, 2]))).toEqual([1, 2]);
  expect([...cube([2, 2]).transpose()]).toEqual([0, 2, 1, 3]);
  expect([[...nd.scalar(true)], [...nd.zeros([0, 2])]]).toEqual([[true], []]);
  await expect(nd.reduceChunks(nd.sum, nd.array([1]))).rejects.toThrow(/source must be/);
});

test('toTypedArray is a row-major copy that can be transferred', () => {
  expect(cube([2, 2]).transpose().toTypedArray()).toEqual(Int16Array.of(0, 2, 1, 3));
  const x = nd.ones([100_000]);
  const copy = x.toTypedArray();
  const moved = structuredClone(copy, { transfer: [copy.buffer] });
  expect([moved.buffer.byteLength, copy.length, x.get(0)]).toEqual([800_000, 0, 1]);
});

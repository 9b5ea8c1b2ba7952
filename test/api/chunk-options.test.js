import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import * as zarr from 'zarrita';
import * as builtIn from '../../dist/api/reductions/index.js';
import { lastPositive, shareAbove } from '../support/pieces.js';
import { toZarr } from '../support/zarr.js';

const { greater, groupBy, groups, lazy, mean, median, multiply, reduceChunks, subtract, sum } = nd;

const excess = nd.defineReduction({
  name: 'excess',
  output: 'float64',
  args: ['limit'],
  formula: (x, limit) => subtract(sum(nd.maximum(x, limit)), limit),
});
const deviation = nd.defineReduction({
  name: 'deviation',
  output: 'float64',
  formula: (x) => mean(nd.abs(subtract(x, mean(x)))),
});

/** Small whole numbers, the same for the same seed. */
function filled(shape, seed, range, dtype = 'float64') {
  const flat = nd.arange(shape.reduce((a, b) => a * b, 1));
  return nd.map((i) => (((i + seed) ** 2 + 7 * i) % 1009) % range, flat, { dtype }).reshape(shape);
}

/** The array in pieces, which all use one buffer. */
function* piecesOf(x, step) {
  const buffer = nd.zeros(x.shape, { dtype: x.dtype });
  for (let row = 0; row < x.shape[0]; row += step) {
    const piece = x.slice([row, row + step]);
    yield nd.add.assign(piece, 0, buffer.slice([0, piece.shape[0]]));
  }
}

function expectAlike(actual, expected) {
  if (!(expected instanceof nd.NDArray)) {
    expect(Object.keys(actual)).toEqual(Object.keys(expected));
    for (const name of Object.keys(expected)) expectAlike(actual[name], expected[name]);
    return;
  }
  expect([actual.shape, actual.dtype]).toEqual([expected.shape, expected.dtype]);
  const [ours, theirs] = [actual, expected].map((x) => [x.toArray()].flat(Infinity));
  const near = (value) => (Number.isFinite(value) ? expect.closeTo(value, 9) : value);
  expect(ours).toEqual(theirs.map(near));
}

/** Each gives a reduction and its arguments, for lanes of `keptShape`. */
const CALLS = {
  mean: () => [mean],
  variance: () => [nd.variance],
  argmax: () => [nd.argmax],
  last: () => [nd.last],
  count: () => [nd.count],
  median: () => [median],
  quantile: (keptShape) => [nd.quantile, nd.divide(filled(keptShape, 3, 5), 4)],
  quantiles: () => [nd.quantiles, [0.25, 0.5, 1]],
  excess: (keptShape) => [excess, filled(keptShape, 5, 9)],
  deviation: () => [deviation],
  shareAbove: (keptShape) => [shareAbove, filled(keptShape, 1, 9)],
  lastPositive: () => [lastPositive],
  merging: () => [{ low: nd.argmin, mean, n: nd.count }],
  mixed: () => [{ mean, median }],
};
const WEIGHTED = ['mean', 'variance', 'median', 'merging', 'mixed'];

const sizes = (most) => fc.array(fc.integer({ min: 1, max: most }), { minLength: 3, maxLength: 3 });
const cases = fc.record({
  name: fc.constantFrom(...Object.keys(CALLS)),
  shape: sizes(9),
  chunks: sizes(4),
  dims: fc.subarray([0, 1, 2], { minLength: 1 }),
  seed: fc.nat(1000),
  has: fc.subarray(['where', 'weights', 'transform', 'minCount', 'absolute', 'no SIMD']),
});

function callOf({ name, shape, dims, seed, has }) {
  nd.configure({ simd: !has.includes('no SIMD') });
  const x = nd.map((value) => (value === 3 ? NaN : value), filled(shape, seed, 11));
  const [op, ...args] = CALLS[name](shape.filter((_, dim) => !dims.includes(dim)));
  const options = { dims, skipNaN: true };
  if (has.includes('where'))
    options.where = greater(lazy(filled(shape.with(1, 1), seed + 1, 4)), 0);
  if (has.includes('minCount') && WEIGHTED.includes(name)) options.minCount = 2;
  if (has.includes('weights') && WEIGHTED.includes(name))
    options.weights = filled(dims.length === 1 ? [shape[dims[0]]] : shape, seed + 2, 3);
  const offsets = filled(shape.with(2, 1), seed + 3, 4);
  const transform = has.includes('transform')
    ? (own) => subtract(multiply(own, 2), offsets)
    : undefined;
  return { op, x, args, options, transform, seen: transform ? transform(x) : x };
}

describe.each([
  ['a Zarr array', (x, chunks) => toZarr(x, chunks)],
  ['an iterable', (x, chunks) => piecesOf(x, chunks[0])],
])('%s', (_kind, sourceOf) => {
  test('agrees with the single call', async () => {
    await fc.assert(
      fc.asyncProperty(cases, async (given) => {
        const { op, x, args, options, transform, seen } = callOf(given);
        const source = await sourceOf(x, given.chunks);
        expectAlike(
          await reduceChunks(op, source, ...args, { ...options, transform }),
          typeof op === 'function' ? op(seen, ...args, options) : nd.summarize(op, seen, options),
        );
      }),
    );
  });

  test('agrees with groupBy', async () => {
    await fc.assert(
      fc.asyncProperty(cases, async (given) => {
        const { op, x, args, options, transform, seen } = callOf(given);
        const labels = filled(
          given.dims.map((dim) => given.shape[dim]),
          given.seed,
          5,
        );
        // One group has no positions, and one label no group.
        const by = groups(labels, given.seed % 2 ? { keys: [3, 9, 0, 1, 2] } : {});
        const all = { ...options, absolute: given.has.includes('absolute') };
        const source = await sourceOf(x, given.chunks);
        const actual = await reduceChunks(op, source, ...args, { ...all, transform, groups: by });
        const expected = groupBy(op, seen, by, ...args, all);
        expect(actual.keys).toEqual(expected.keys);
        expectAlike(actual.values, expected.values);
      }),
    );
  });

  test('takes labels as they are, along dimension 0 by default, for exact integers too', async () => {
    const x = nd.array([[2n ** 60n], [5n], [1n]]);
    const source =
      _kind === 'an iterable' ? [x.slice([0, 1]), x.slice([1, 3])] : await sourceOf(x, [1, 1]);
    const { keys, values } = await reduceChunks(sum, source, { groups: ['a', 'b', 'a'] });
    expect([keys, values.toArray()]).toEqual([
      ['a', 'b'],
      [[2n ** 60n + 1n], [5n]],
    ]);
  });

  test('takes a further input from memory, a search, and a registered kernel', async () => {
    const [x, y] = [filled([5, 2], 1, 7), filled([5, 1], 2, 7)];
    const inChunks = async (op, ...rest) => reduceChunks(op, await sourceOf(x, [2, 1]), ...rest);
    expectAlike(await inChunks(nd.covariance, y, { dim: 0 }), nd.covariance(x, y, { dim: 0 }));
    expectAlike(
      await inChunks(nd.indexOf, x.get(3, 1), { dim: 0 }),
      nd.indexOf(x, x.get(3, 1), { dim: 0 }),
    );
    const undo = sum.register('float64', (n) => n);
    expect((await inChunks(sum).finally(undo)).get()).toBe(10);
  });

  test.each([
    [sum, { transform: (x) => x > 0 }, TypeError, /lazy array/],
    [sum, { transform: (x) => subtract(x, mean(x)) }, TypeError, /only element-wise functions/],
    [sum, { transform: () => lazy([1]) }, TypeError, /what transform returns/],
    [
      sum,
      { transform: (x) => subtract(x, nd.ones([3, 1, 1])) },
      RangeError,
      /what transform returns/,
    ],
    [sum, { groups: [1, 2, 3] }, RangeError, /labels must be of shape \[4\]/],
    [sum, { groups: [1, 2, 3, 4, 5] }, RangeError, /labels must be of shape \[4\]/],
    [sum, { groups: [1, 2, 3, 4], keepdims: true }, TypeError, /keepdims/],
    [sum, { absolute: true }, TypeError, /absolute/],
    [sum, { dim: 0, weights: [1, 1, 1] }, RangeError, /weights must broadcast/],
    [sum, { dim: 0, weights: [1, 1, 1, -1] }, RangeError, /not negative/],
    [nd.max, { weights: [1] }, TypeError, /unknown option 'weights'/],
    [median, { maxBytes: 63 }, RangeError, /maxBytes \(63\); got 64 bytes/],
    [median, { maxBytes: 0 }, RangeError, /maxBytes must be/],
    [{}, {}, TypeError, /one or more/],
  ])('refuses bad input: %#', async (op, options, Class, message) => {
    const error = await reduceChunks(op, await sourceOf(nd.ones([4, 2]), [2, 2]), options).catch(
      (e) => e,
    );
    expect(error).toBeInstanceOf(Class);
    expect(error.message).toMatch(message);
  });
});

test('every built-in reduction but tversky works on chunks that interleave in its lanes', async () => {
  const x = filled([5, 2, 7], 4, 6);
  const source = await toZarr(x, [2, 1, 3]);
  const ARGS = {
    indexOf: [4],
    lastIndexOf: [4, -3],
    quantiles: [[0.5]],
    dot: [x],
    covariance: [x],
    correlation: [x.flip(0)],
  };
  for (const name of ['quantile', 'midsummary', 'trimmedMean']) ARGS[name] = [0.25];
  const { tversky, findIndex, findLastIndex, ...others } = builtIn;
  const options = { dims: [0, 2] };
  for (const [name, op] of Object.entries(others)) {
    const args = ARGS[name] ?? [];
    expectAlike(await reduceChunks(op, source, ...args, options), op(x, ...args, options));
  }
  const predicate = (value, [row, column]) => value > 3 && row > column;
  for (const op of [findIndex, findLastIndex])
    expectAlike(await reduceChunks(op, source, predicate, options), op(x, options, predicate));
  await expect(reduceChunks(tversky, source, [1])).rejects.toThrow(TypeError);
});

test('a Zarr array may have no dimensions, or hold booleans or strings', async () => {
  const filledWith = (fillValue, dtype, shape, codecs) =>
    zarr.create(zarr.root(new Map()), {
      shape,
      chunkShape: shape.map(() => 2),
      dtype,
      fillValue,
      codecs,
    });
  expect((await reduceChunks(sum, await filledWith(5, 'int8', []))).get()).toBe(5);
  expect((await reduceChunks(sum, await filledWith(true, 'bool', [3]))).get()).toBe(3);
  const words = await filledWith('a', 'string', [3], [{ name: 'vlen-utf8', configuration: {} }]);
  expect((await reduceChunks(nd.join, words)).get()).toBe('a,a,a');
});

test('lanes that are too large are refused before anything is read', async () => {
  const getChunk = () => expect.unreachable();
  const source = { shape: [2 ** 20, 2 ** 10], chunks: [16, 512], dtype: 'float32', getChunk };
  await expect(reduceChunks(median, source, { dim: 0 })).rejects.toThrow(/got 2147483648 bytes/);
});

test('several reductions read each chunk once, and transform is called once', async () => {
  const stored = await toZarr(nd.ones([4, 4]), [2, 2]);
  let [reads, calls] = [0, 0];
  const { shape, chunks, dtype } = stored;
  const source = { shape, chunks, dtype, getChunk: (at) => ++reads && stored.getChunk(at) };
  await reduceChunks({ sum, mean }, source, { transform: (x) => ++calls && x });
  expect([reads, calls]).toEqual([4, 1]);
});

test('a source with no elements gives empty lanes', async () => {
  const source = await toZarr(nd.zeros([0, 2]), [2, 2]);
  const by = groups([], { keys: ['a'] });
  const { values } = await reduceChunks({ sum, median }, source, { groups: by });
  expect([values.sum.toArray(), values.median.toArray()]).toEqual([[[0, 0]], [[NaN, NaN]]]);
});

test('a lazy chunk is never stored', async () => {
  const huge = multiply(lazy(nd.ones([2 ** 17, 1])), nd.ones([2 ** 17]));
  expect((await reduceChunks(nd.any, [huge, huge])).get()).toBe(true);
});

test.each(['int64', 'uint64'])('a transform compares and subtracts %s exactly', async (dtype) => {
  const start = 1700000000000000000n;
  const x = nd.array([start + 1n, start + 2n, start + 4n], { dtype });
  for (const source of [await toZarr(x, [2]), [x.slice([0, 1]), x.slice([1, 3])]]) {
    const sumOf = async (transform) => (await reduceChunks(sum, source, { transform })).get();
    expect(await sumOf((t) => subtract(t, start))).toBe(7);
    expect(await sumOf((t) => greater(t, start + 1n))).toBe(2);
    expect(await sumOf((t) => multiply(nd.equal(t, x), t))).toBe(5.1e18);
  }
});

test('an argument has to suit the whole lanes of a stack, and a wrong one is refused at once', async () => {
  const pieces = [[1], [2], [3], [4], [50]];
  for (const options of [{}, { where: [1, 1, 1, 1, 1].map(Boolean) }])
    expect((await reduceChunks(nd.trimmedMean, pieces, 2, options)).get()).toBe(3);
  await expect(reduceChunks(nd.trimmedMean, pieces, 3)).rejects.toThrow(/lane's 5 elements/);
  let done = 0;
  const onProgress = () => done++;
  await expect(reduceChunks(nd.quantile, pieces, 2, { onProgress })).rejects.toThrow(RangeError);
  expect(done).toBe(0);
  const where = [true, true];
  await expect(reduceChunks(median, pieces, { where, onProgress })).rejects.toThrow(/where must/);
  expect(done).toBe(2);
});

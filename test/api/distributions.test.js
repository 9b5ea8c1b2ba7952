import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import recorded from '../fixtures/distributions.json';
import {
  build,
  cases,
  mediumShapes,
  onBothBackends,
  optionCases,
  optionsFor,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { elementOf, flatten, indicesOf, lanesOf } from '../support/oracle.js';

const { array, countDistinct, digitize, histogram, mode, topK } = nd;
const shapes = fc.oneof(smallShapes, mediumShapes, mediumShapes);
const { numpy, scipy, pandas } = recorded;
const T = 1700000000000000000n;

describe('mode and countDistinct', () => {
  test('agree with a Map', () => {
    fc.assert(
      fc.property(cases({ shapes }), optionCases, (arrayCase, optionCase) => {
        const x = build(arrayCase);
        const options = optionsFor(x, optionCase, arrayCase.seed);
        const lanes = lanesOf(x, options).map(({ values }) => values);
        expect(flatten(countDistinct(x, options))).toEqual(lanes.map((lane) => new Set(lane).size));
        const modes = lanes.map((lane) => {
          const counts = new Map();
          for (const value of lane.map(Number)) counts.set(value, (counts.get(value) ?? 0) + 1);
          const ranked = [...counts].sort(([a, m], [b, n]) => n - m || a - b);
          return counts.has(NaN) ? NaN : (ranked[0]?.[0] ?? NaN);
        });
        expect(flatten(mode(nd.lazy(x), { ...options, dtype: 'float64' }))).toEqual(modes);
      }),
    );
  });

  test(`match SciPy ${scipy.version} and pandas ${pandas.version}`, () => {
    expect(mode(scipy.x, { dim: 0 }).toArray()).toEqual(scipy.mode);
    expect(countDistinct(pandas.x, { dim: 0, skipNaN: true }).toArray()).toEqual(pandas.distinct);
  });

  test('take strings and exact integers', () => {
    expect(mode(['b', 'a', null, 'b', 'a'], { skipNaN: true, minCount: 4 }).get()).toBe('a');
    expect(mode(['b', null, 'b'], { skipNaN: true, minCount: 3 }).get()).toBe(NaN);
    expect(mode(['b', null, 'b']).get()).toBe(NaN);
    expect(mode(array([T + 2n, T + 1n, T + 2n])).get()).toBe(T + 2n);
    expect(countDistinct(array([T, T + 1n, T])).get()).toBe(2);
    expect(countDistinct(['1', 1, 1n, {}, {}, 0, -0]).get()).toBe(6);
    expect(countDistinct(nd.arange(100_000)).get()).toBe(100_000);
    expect(() => mode([{}])).toThrow(TypeError);
    expect(() => mode(new Int8Array(0))).toThrow(RangeError);
  });
});

describe('histogram and digitize', () => {
  test(`put a value on an edge where NumPy ${numpy.version} does`, () => {
    onBothBackends(() => {
      for (const { dtype, bins, weights, ...own } of numpy.histograms) {
        const x = array(own.x, { dtype }).broadcastTo([8, own.x.length]);
        const options = { bins, range: own.range ?? undefined, dim: 1 };
        const { counts, edges } = histogram(x, options);
        expect(edges.toArray()).toEqual(own.edges);
        expect(counts.toArray()[7]).toEqual(own.counts);
        expect(histogram(x, { ...options, weights }).counts.toArray()[7]).toEqual(own.weighted);
        expect(digitize(x, edges).toArray()[7]).toEqual(own.slots);
      }
    });
  });

  const edgeLists = fc.constantFrom(
    [0, 1, 2, 3],
    [-100, -50, 0, 50, 100],
    [0.5, 1.5],
    [-Infinity, -3, 0, 0, 1, 90, Infinity],
    [1, 2, 2],
  );

  test('agree with comparing each value', () => {
    fc.assert(
      fc.property(
        cases({ shapes }),
        optionCases,
        edgeLists,
        fc.boolean(),
        (arrayCase, optionCase, bins, weighs) => {
          const x = build(arrayCase);
          const { dims, where } = optionsFor(x, optionCase, arrayCase.seed);
          const weights = weighs ? build({ dtype: 'uint8', shape: x.shape, seed: 1 }) : undefined;
          const weightLanes = weights && lanesOf(weights, { dims, where });
          const expected = lanesOf(x, { dims, where }).flatMap(({ values }, lane) =>
            bins.slice(1).map((high, bin) =>
              values.reduce((total, value, i) => {
                const isBelow = bin === bins.length - 2 ? value <= high : value < high;
                const weight = weightLanes?.[lane].values[i] ?? 1;
                return value >= bins[bin] && isBelow ? total + weight : total;
              }, 0),
            ),
          );
          const { counts } = histogram(nd.lazy(x), { bins, dims, where, weights });
          expect(flatten(counts)).toEqual(expected);
          expect(counts.dtype).toBe(weighs ? 'float64' : 'int32');
          expect(flatten(digitize(nd.lazy(x), bins))).toEqual(
            flatten(x).map((value) => bins.filter((edge) => !(value < edge)).length),
          );
        },
      ),
    );
  });

  test('agree with a loop either side of a block, a panel, a tile and a part', () => {
    const sizes = fc.constantFrom(
      [1, 2049],
      [1, 140_000],
      [3, 50_000],
      [17, 2100],
      [513, 70],
      [9000, 5],
    );
    const flags = fc.array(fc.boolean(), { minLength: 5, maxLength: 5 });
    const property = fc.property(
      sizes,
      fc.constantFrom(1, 7, 100, 4500),
      flags,
      fc.nat(),
      ([lanes, length], count, [turned, even, weighs, masked, columnMajor], seed) => {
        const random = randomOf(seed);
        const bins = lanes > 1000 ? Math.min(count, 100) : count;
        const edges = Array.from({ length: bins + 1 }, (_, i) => (even ? i : i * Math.sqrt(i)));
        const [x, weights, where] = [Float64Array, Float64Array, Uint8Array].map(
          (Kind) => new Kind(lanes * length),
        );
        const slots = new Int32Array(x.length);
        const expected = new Float64Array(lanes * bins);
        for (let i = 0; i < x.length; i++) {
          // Each value is made for its slot: on the edge that opens it, or half a unit on.
          slots[i] = Math.floor(random() * (bins + 2));
          x[i] = (edges[slots[i] - 1] ?? -1) + (slots[i] > bins || random() < 0.5 ? 0.5 : 0);
          if (slots[i] > bins && random() < 0.5) x[i] = NaN;
          weights[i] = weighs ? Math.floor(random() * 8) / 4 : 1;
          where[i] = !masked || random() < 0.7;
          const lane = turned ? i % lanes : Math.floor(i / length);
          if (where[i] && slots[i] > 0 && slots[i] <= bins)
            expected[lane * bins + slots[i] - 1] += weights[i];
        }
        const shaped = (data) => {
          const own = array(data).reshape(turned ? [length, lanes] : [lanes, length]);
          return columnMajor ? own.transpose() : own;
        };
        const { counts } = histogram(shaped(x), {
          bins: edges,
          dim: Number(turned === columnMajor),
          weights: weighs ? shaped(weights) : undefined,
          where: masked ? shaped(where) : undefined,
        });
        expect(
          counts
            .toArray()
            .flat()
            .every((total, i) => total === expected[i]),
        ).toBe(true);
        const labels = digitize(shaped(x), edges);
        const inOrder = (columnMajor ? labels.transpose() : labels).toArray().flat();
        expect(inOrder.every((slot, i) => slot === slots[i])).toBe(true);
      },
    );
    fc.assert(property, { numRuns: 40, endOnFailure: true });
  });

  test('compare 64-bit integers exactly with edges at and beyond their range', () => {
    const edgeLists = [
      [-(2n ** 63n), -1n, 0n, 2n ** 63n - 1n],
      [0n, T, T + 1n, 2n ** 64n - 1n],
      [-Infinity, -0.5, 1n, 1.5],
      [1n, 2, Infinity],
      [-5, -3n, -1],
    ];
    const integers = [0n, 1n, 2n, T, T + 1n, 2n ** 63n - 1n];
    onBothBackends(() => {
      for (const [dtype, ...own] of [
        ['int64', -(2n ** 63n), -1n],
        ['uint64', 2n ** 64n - 1n],
      ]) {
        const values = Array(30)
          .fill([...integers, ...own])
          .flat();
        const x = array(values, { dtype });
        for (const list of edgeLists) {
          const isBig = list.every((edge) => typeof edge === 'bigint');
          const bins = isBig ? array(list, { dtype: list[0] < 0 ? 'int64' : 'uint64' }) : list;
          const slotOf = (value) => list.filter((edge) => edge <= value).length;
          const binOf = (value) =>
            value <= list.at(-1) ? Math.min(slotOf(value), list.length - 1) : 0;
          expect(digitize(x, bins).toArray()).toEqual(values.map(slotOf));
          expect(histogram(x, { bins }).counts.toArray()).toEqual(
            list
              .slice(1)
              .map((_, bin) => values.filter((value) => binOf(value) === bin + 1).length),
          );
        }
      }
    });
  });

  test('take their range from what takes part', () => {
    const edgesOf = (x, options) => histogram(x, { bins: 2, ...options }).edges.toArray();
    expect(edgesOf([1, NaN, 3, 9], { where: [true, true, true, false] })).toEqual([1, 2, 3]);
    expect(edgesOf([1, NaN, 3, 9], { weights: [1, NaN, 1, 0] })).toEqual([1, 2, 3]);
    expect(edgesOf([])).toEqual([0, 0.5, 1]);
    expect(edgesOf(array([4n]))).toEqual([3.5, 4, 4.5]);
    expect(edgesOf([{ v: 1 }, { v: 3 }], { accessor: ({ v }) => v })).toEqual([1, 2, 3]);
    expect(histogram([-1e308, 1e308, 1], { bins: 2 }).counts.toArray()).toEqual([1, 2]);
  });

  test('take many bins, and 64-bit edges exactly', () => {
    for (const bins of [2 ** 17 - 1, 2 ** 17, 2 ** 20, 2 ** 20 + 1]) {
      const { counts } = histogram(nd.arange(bins), { bins, range: [0, bins] });
      expect(counts.data.every((count) => count === 1)).toBe(true);
    }
    const times = array([T, T + 1n, T + 2n, T + 3n, T + 4n]);
    const bins = [T + 1n, T + 2n, T + 3n];
    expect(digitize(times, bins).toArray()).toEqual([0, 1, 2, 3, 3]);
    expect(histogram(times, { bins }).counts.toArray()).toEqual([1, 2]);
    expect(histogram([T, null, T + 1n, T + 3n], { bins }).counts.toArray()).toEqual([1, 1]);
    expect(flatten(digitize(nd.arange(200), []))).toEqual(Array(200).fill(0));
  });

  test('refuse bad input', () => {
    for (const bins of [0, 1.5, 1e12, [1], [2, 1], [0, NaN], [[0, 1]]])
      expect(() => histogram([1], { bins })).toThrow(RangeError);
    for (const range of [[1, 0], [0, Infinity], [0], [1, 1 + 2e-16]])
      expect(() => histogram([1], { range })).toThrow(RangeError);
    expect(() => histogram([1], { bins: 'auto' })).toThrow(TypeError);
    expect(() => histogram(['a'])).toThrow(TypeError);
    expect(() => histogram([1, Infinity])).toThrow(/unless range/);
    expect(() => histogram([1], { weights: [-1] })).toThrow(/weights/);
    const many = nd.scalar(1).broadcastTo([2 ** 20, 2 ** 19]);
    expect(() => histogram(many, { dim: 1, bins: 2 ** 20 })).toThrow(/at most 2\^30/);
    expect(() => digitize([1], [0, 2, 1])).toThrow(/ascend; got 1 after 2, at index 2/);
    expect(() => digitize([1], 3)).toThrow(TypeError);
  });
});

describe('topK', () => {
  function check(x, k, dim, largest) {
    const { values, indices } = topK(nd.lazy(x), k, { dim, largest });
    const ranked = lanesOf(x, { dims: [dim] }).map((lane) =>
      lane.positions
        .sort((i, j) => {
          const [a, b] = [lane.values[i], lane.values[j]];
          return Number.isNaN(a) - Number.isNaN(b) || ((a < b) - (a > b)) * (largest ? 1 : -1);
        })
        .slice(0, k),
    );
    expect(lanesOf(indices, { dims: [dim] }).map((lane) => lane.values)).toEqual(ranked);
    const picked = indicesOf(indices.shape).map((index) =>
      elementOf(x, index.with(dim, elementOf(indices, index))),
    );
    expect([values.dtype, flatten(values)]).toEqual([x.dtype, picked]);
  }

  test('agrees with a stable sort', () => {
    fc.assert(
      fc.property(cases({ shapes }), fc.boolean(), fc.boolean(), (arrayCase, largest, simd) => {
        fc.pre(arrayCase.shape.length > 0);
        const x = build(arrayCase);
        const random = randomOf(arrayCase.seed);
        const dim = Math.floor(random() * x.ndims);
        nd.configure({ simd });
        check(x, Math.ceil(random() ** 4 * x.shape[dim]), dim, largest);
      }),
      { numRuns: 300 },
    );
  });

  test.each([1, 9, 64, 65])('finds %d in lanes of several blocks', (k) => {
    check(build({ dtype: 'float32', shape: [33_000], flavour: 'gaps', seed: k }), k, 0, true);
    check(nd.arange(33_000), k, 0, k % 2 === 1);
  });

  test(`matches pandas ${pandas.version}, and ranks 64-bit integers exactly`, () => {
    expect(topK(pandas.x, 3, { dim: 0 }).indices.transpose().toArray()).toEqual(pandas.largest);
    const times = array(Array.from({ length: 300 }, (_, i) => T + BigInt((i * 7) % 50)));
    for (const largest of [true, false]) check(times, 9, 0, largest);
    expect(topK([T + 1n, null, T + 2n], 3).values.toArray()).toEqual([T + 2n, T + 1n, NaN]);
  });

  test('refuses bad input', () => {
    for (const k of [3, -1, 0.5, NaN]) expect(() => topK([1, 2], k)).toThrow(RangeError);
    expect(() => topK([1, 2])).toThrow(TypeError);
    expect(() => topK(nd.scalar(1), 1)).toThrow(TypeError);
    expect(() => topK([1, 'a'], 1)).toThrow(TypeError);
    expect(topK([1, 2], 0).values.shape).toEqual([0]);
  });
});

test('an accessor may start another call', () => {
  const x = nd.arange(20_000);
  const noise = nd.full([9000], -5);
  const accessor = (value) => {
    if (value % 2500 === 0) for (const other of [nd.median, histogram, mode]) other(noise);
    return value;
  };
  expect(nd.median(x, { accessor }).get()).toBe(9999.5);
  expect(nd.median(x.reshape([4, 5000]), { dim: 0, accessor }).get(0)).toBe(7500);
  expect(histogram(x, { bins: 2, accessor }).counts.toArray()).toEqual([10_000, 10_000]);
  expect(nd.groupBy(nd.median, x, nd.zeros([20_000]), { accessor }).values.get(0)).toBe(9999.5);
});

test('modes, weights and exact medians work in groups and windows', () => {
  const [x, labels] = [
    [1, 7, 7, 2, 5, 9],
    [0, 0, 0, 1, 1, 1],
  ];
  const weights = [5, 1, 1, 1, 0, 1];
  expect(nd.groupBy(mode, x, labels).values.toArray()).toEqual([7, 2]);
  expect(nd.groupBy(mode, ['a', 'b', 'b'], [0, 1, 1]).values.toArray()).toEqual(['a', 'b']);
  expect(nd.groupBy(nd.median, x, labels, { weights }).values.toArray()).toEqual([1, 5.5]);
  expect(nd.moving(countDistinct, x, 3).toArray()).toEqual([2, 2, 3, 3]);
  const times = array(x.map((step) => T + BigInt(step)));
  const dtype = 'int64';
  expect(nd.groupBy(nd.median, times, labels, { dtype }).values.get(1)).toBe(T + 5n);
  expect(nd.moving(nd.median, times, 3, { dtype }).get(3)).toBe(T + 5n);
});

test(`weighted quantiles match NumPy ${numpy.version}`, () => {
  const options = { dim: 0, weights: numpy.weights, method: 'inverted_cdf' };
  expect(nd.quantiles(numpy.x, numpy.ps, options).toArray()).toEqual(numpy.quantiles);
});

import fc from 'fast-check';
import * as nd from 'ndreduce';
import { benchmark, verifyKernel } from 'ndreduce/bench';
import { describe, expect, test } from 'vitest';
import {
  build,
  cases,
  largeShapes,
  mediumShapes,
  optionCases,
  optionsFor,
  smallShapes,
} from '../support/arrays.js';
import {
  expectClose,
  flatten,
  lanesOf,
  magnitudeOf,
  positionOf,
  quantileOf,
  sumOf,
} from '../support/oracle.js';

const {
  abs,
  add,
  count,
  defineReduction,
  divide,
  greater,
  max,
  mean,
  median,
  min,
  multiply,
  sqrt,
  square,
  subtract,
  sum,
} = nd;
const define = (name, formula, more) =>
  defineReduction({ name, output: 'float', formula, ...more });
const average = (values) => values.reduce((a, b) => a + b, 0) / values.length;

const rms = define('rms', (x) => sqrt(mean(square(x))));
const meanDeviation = define('meanDeviation', (x) => mean(abs(subtract(x, mean(x)))));
const shareOver = define('shareOver', (x, limit) => mean(greater(x, limit)), { args: ['limit'] });
const distance = define('distance', (x, y) => sqrt(sum(square(subtract(x, y)))), { inputs: 2 });
const peak = define('peak', (x) => nd.argmax(abs(x)), { output: 'index' });

/** Each with its value for a lane, and the error allowed beside the size of the lane's values. */
const FORMULAS = {
  rms: [rms, ({ values }) => Math.sqrt(average(values.map((x) => x * x))), 1e-12],
  meanDeviation: [
    meanDeviation,
    ({ values }) =>
      ((center) => average(values.map((x) => Math.abs(x - center))))(sumOf(values) / values.length),
    1e-12,
  ],
  range: [
    define('range', (x) => subtract(max(x), min(x))),
    ({ values }) =>
      values.length
        ? values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b))
        : NaN,
    0,
  ],
  roots: [
    define('roots', (x) => max(sqrt(x))),
    ({ values }) => (values.length ? values.map(Math.sqrt).reduce((a, b) => Math.max(a, b)) : NaN),
    0,
  ],
  positives: [
    define('positives', (x) => divide(count(x, { where: greater(x, 0) }), count(x))),
    ({ values }) => values.filter((x) => x > 0).length / values.length,
    0,
  ],
  peak: [
    peak,
    ({ values, positions }) => positionOf({ values: values.map(Math.abs), positions }, Math.max),
    0,
  ],
  medianSize: [
    define('medianSize', (x) => multiply(median(abs(x)), 2)),
    ({ values }) => 2 * quantileOf(values.map(Math.abs), 0.5)[0],
    1e-12,
  ],
};

test.each(Object.keys(FORMULAS))('%s gives what a loop over each lane does', (name) => {
  const [op, oracle, tolerance] = FORMULAS[name];
  const shapes = fc.oneof(
    { arbitrary: fc.oneof(smallShapes, mediumShapes), weight: 60 },
    { arbitrary: largeShapes, weight: 1 },
  );
  fc.assert(
    fc.property(cases({ shapes }), optionCases, (arrayCase, optionCase) => {
      const x = build(arrayCase);
      const options = optionsFor(x, optionCase, arrayCase.seed);
      const results = flatten(op(x, { ...options, ...(op !== peak && { dtype: 'float64' }) }));
      for (const [i, lane] of lanesOf(x, options).entries()) {
        const values = lane.values.map(Number);
        expectClose(
          results[i],
          oracle({ ...lane, values }),
          (tolerance && tolerance * magnitudeOf(values)) || 0,
        );
      }
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 2) },
  );
});

test('two inputs broadcast together, and skipNaN leaves out a position where either is NaN', () => {
  const arrays = cases({
    shapes: fc.oneof(smallShapes, mediumShapes),
    flavours: ['spread', 'gaps', 'few'],
  });
  fc.assert(
    fc.property(arrays, arrays, optionCases, (arrayCase, other, optionCase) => {
      const y = build(arrayCase);
      const x = build({
        ...other,
        shape: y.shape.map((size, dim) => ((other.seed >> dim) % 3 ? size : 1)),
      });
      const options = optionsFor(y, optionCase, arrayCase.seed);
      const [first, second] = [x.broadcastTo(y.shape), y].map((input) =>
        lanesOf(input, { ...options, skipNaN: false }),
      );
      const results = flatten(distance(x, y, { ...options, dtype: 'float64' }));
      for (const [i, { values }] of first.entries()) {
        const gaps = values.map((value, k) => Number(value) - Number(second[i].values[k]));
        const expected = Math.sqrt(
          gaps.reduce(
            (total, gap) => (options.skipNaN && Number.isNaN(gap) ? total : total + gap * gap),
            0,
          ),
        );
        expectClose(results[i], expected, 1e-12 * expected);
      }
    }),
  );
});

test('every number in it is float64, and the result is rounded once', () => {
  const tenths = new Float32Array(300).fill(0.1);
  expect(shareOver(tenths, 0.1).get()).toBe(1);
  expect(rms(new Float32Array(300).fill(2 ** 100))).toMatchObject({
    dtype: 'float32',
    data: Float32Array.of(2 ** 100),
  });
  expect(
    define('total', (x) => sum(x))(BigInt64Array.of(2n ** 63n - 1n, 2n ** 63n - 1n)).get(),
  ).toBe(2 ** 64);
});

test.each(['row-major', 'column-major'])(
  'arguments broadcast to the lanes of %s input',
  (order) => {
    const x = nd.array(nd.arange(600).reshape([2, 100, 3]), { order });
    const limits = [
      [-1, 149, 999],
      [449, 999, -1],
    ];
    expect(shareOver(x, limits, { dim: 1 }).toArray()).toEqual([
      [1, 0.5, 0],
      [0.5, 0, 1],
    ]);
    const shifted = define('shifted', (values, by) => add(min(values), by), { args: ['by'] });
    expect(shifted(x, limits, { dim: 1 }).toArray()).toEqual([
      [-1, 150, 1001],
      [749, 1300, 301],
    ]);
    const spread = define(
      'spread',
      (values, p) => subtract(nd.quantile(values, subtract(1, p)), nd.quantile(values, p)),
      { args: ['p'] },
    );
    expect(spread(x, [0, 0.5, 0], { dim: 1 }).toArray()).toEqual([
      [297, 0, 297],
      [297, 0, 297],
    ]);
    expect(() => shareOver(x, { dim: 1 })).toThrow(/limit must be a number or an array/);
  },
);

test('it works wherever a reduction does', async () => {
  const x = [3, 4, 12, 5];
  expect(nd.moving(distance, x, 2, [0, 0, 12, 0]).toArray()).toEqual([5, 4, 5]);
  expect(nd.moving(meanDeviation, x, 2).toArray()).toEqual([0.5, 4, 3.5]);
  expect(nd.groupBy(distance, x, ['a', 'a', 'b', 'b'], [0]).values.toArray()).toEqual([5, 13]);
  expect(nd.groupBy(shareOver, x, ['a', 'a', 'b', 'b'], 3).values.toArray()).toEqual([0.5, 1]);
  expect((await nd.reduceChunks(rms, [[1, 7], [7], [1]])).get()).toBe(5);
  expect(rms([{ v: 1 }, { v: 7 }], { accessor: ({ v }) => v }).get()).toBe(5);
  expect(
    rms.assign(
      [
        [1, 7],
        [2, 2],
      ],
      new Int8Array(2),
      { dim: 1 },
    ),
  ).toEqual(Int8Array.of(5, 2));
  expect(
    define('nested', (values) => divide(rms(values), meanDeviation(values)))([1, 7]).get(),
  ).toBe(5 / 3);
  expect(rms([1, NaN], { skipNaN: true, minCount: 2 }).get()).toBe(NaN);
});

test('it has states where it reads the data once', () => {
  const stored = (op, ...args) => JSON.parse(JSON.stringify(nd.partial(op, ...args)));
  expect(nd.finish(peak, nd.merge(stored(peak, [1, -2]), stored(peak, [0, -9]))).get()).toBe(3);
  expect(
    nd
      .finish(shareOver, nd.merge(stored(shareOver, [1, 5], 2), stored(shareOver, [9, 9], 2)))
      .get(),
  ).toBe(0.75);
  expect(
    nd.finish(distance, nd.merge(stored(distance, [3], [0]), stored(distance, [0], [4]))).get(),
  ).toBe(5);
  expect(() => nd.partial(meanDeviation, [1])).toThrow(/feeds another/);
});

test('explain, register, verifyKernel and benchmark work on it', async () => {
  const x = new Int16Array(1000);
  for (const op of [rms, meanDeviation])
    expect(op.explain(x)).toMatchObject({ backend: 'simd', walk: 'along', dtype: 'float64' });
  expect(verifyKernel(distance, 'int16')).toEqual({ ok: true, failure: null });
  const undo = distance.register('int16', (n, a, _stride, _offset, b) => n + a[0] + b[0]);
  expect(distance(Int16Array.of(10), Int16Array.of(100)).get()).toBe(111);
  expect(verifyKernel(distance, 'int16').ok).toBe(false);
  undo();
  expect(await benchmark(distance, { shapes: [[500]], time: 5 })).toMatchObject([
    { backend: 'simd' },
  ]);
});

describe('a formula is refused', () => {
  let kept;
  define('keeps', (x) => {
    kept = x;
    return sum(x);
  });

  test.each([
    [(x) => mean(x > 0), /Write greater\(x, 0\) for x > 0/],
    [(x) => mean(Math.abs(x)), /abs\(x\) for Math.abs/],
    [(x) => x.get(), /no elements, fields or methods such as 'get'/],
    [(x) => divide(sum(x), x.length), /count\(x\)/],
    [(x) => sum(nd.cumsum(x)), /element-wise functions and reductions/],
    [(x) => sum(nd.map(Math.abs, x)), /cannot call a function of yours/],
    [(x) => square(x), /must return a result that is reduced/],
    [(x) => subtract(x, mean(x)), /must return a result that is reduced/],
    [() => 5, /must return a result that is reduced/],
    [(x) => sum(x, { dim: 0 }), /dim must be left out in a formula/],
    [(x) => sum(multiply(x, [1, 2])), /pass an array as one of its inputs or args/],
    [(x) => sum(abs(x, { dtype: 'int8' })), /every number is float64/],
    [(x) => nd.join(x), /one number a lane/],
    [(x) => nd.quantile(x, x), /one value a lane/],
    [(x) => nd.quantile(x), /p must be/],
    [(x) => sum(add(x, kept)), /only within that one/],
  ])('for %s', (formula, message) => {
    expect(() => define('bad', formula)).toThrow(TypeError);
    expect(() => define('bad', formula)).toThrow(message);
  });

  test('beside kernels, or with a wrong argument', () => {
    expect(() => define('bad', sum, { kernels: { generic() {} } })).toThrow(
      /kernels must be left out/,
    );
    expect(() => define('bad', sum, { inputs: 0 })).toThrow(RangeError);
    expect(() => define('bad', (x) => nd.quantile(x, 2))).toThrow(/p must be a number from 0 to 1/);
    expect(() => distance([1, 2], [1, 2, 3])).toThrow(/must broadcast together/);
  });
});

test('a masked element may be anything, and no accessor sees it', () => {
  const options = { where: [true, false, true, true], skipNaN: true };
  expect(rms([1, 'two', 7, null], options).get()).toBe(5);
  expect(
    meanDeviation([{ v: 1 }, null, { v: 7 }, {}], { ...options, accessor: ({ v }) => v }).get(),
  ).toBe(3);
});

test.each([3, 300])('a reduction of an argument alone counts it for each of %i elements', (n) => {
  const repeat = define('repeat', (_x, value) => add(sum(square(value)), max(value)), {
    args: ['value'],
  });
  expect(repeat(nd.zeros([2, n]), 3, { dim: 1 }).toArray()).toEqual([9 * n + 3, 9 * n + 3]);
  expect(repeat(nd.zeros([n, 2]), [1, 2], { dim: 0 }).toArray()).toEqual([n + 1, 4 * n + 2]);
});

import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import {
  cases,
  largeShapes,
  mediumShapes,
  onBothBackends,
  smallShapes,
} from '../support/arrays.js';
import { graphOf } from '../support/expressions.js';
import { expectSame, MERGEABLE, wideResult } from '../support/pieces.js';

const { add, array, configure, greater, lazy, mean, sum } = nd;
const shapes = fc.oneof(smallShapes, mediumShapes, mediumShapes);
const stored = (x) => x;
const sizes = fc.integer({ min: 1, max: 7 });

function expectIdentical(actual, expected) {
  expect([actual.dtype, actual.shape]).toEqual([expected.dtype, expected.shape]);
  const [ours, theirs] = [actual, expected].map((x) => array(x, { order: 'row-major' }).data);
  const at = ours.findIndex((value, i) => !Object.is(value, theirs[i]));
  expect([at, ours[at]]).toEqual([-1, theirs[at]]);
}

test.each([
  ['small', shapes, 2],
  ['large', largeShapes, 0.06],
])(
  'a lazy graph on %s arrays has the bits of the eager calls, on both backends',
  (_name, among, share) => {
    fc.assert(
      fc.property(cases({ shapes: among }), sizes, (arrayCase, size) => {
        const graph = graphOf(arrayCase, size);
        configure({ simd: false });
        const expected = graph(stored);
        onBothBackends(() => {
          const fused = graph(lazy);
          expect([fused.dtype, fused.shape, fused.ndims]).toEqual([
            expected.dtype,
            expected.shape,
            expected.ndims,
          ]);
          expectIdentical(array(fused), expected);
          expectIdentical(graph(stored), expected);
        });
      }),
      { numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns) },
    );
  },
);

describe('what takes an array takes a lazy one', () => {
  const flavours = ['spread', 'few', 'gaps', 'rare'];
  const graphs = cases({
    shapes: shapes.filter(({ length }) => length > 0),
    flavours,
    dtypes: ['float64', 'float32', 'int16', 'uint8', 'int32', 'generic'],
  });

  test('a reduction, and its mask', () => {
    const names = fc.constantFrom(...MERGEABLE.filter((name) => name !== 'prod'), 'median', 'join');
    fc.assert(
      fc.property(
        graphs,
        sizes,
        names,
        fc.nat(31),
        fc.boolean(),
        (arrayCase, size, name, bits, simd) => {
          const graph = graphOf(arrayCase, size);
          const x = graph(stored);
          const dims = [...x.shape.keys()].filter((dim) => dim !== bits % 3);
          const options = { dims, skipNaN: bits > 15, ...(name !== 'join' && wideResult(name)) };
          const maskOf = (wrap) => (bits & 4 ? nd.notEqual(nd.floor(graph(wrap)), 1) : undefined);
          configure({ simd: false });
          const expected = nd[name](x, { ...options, where: maskOf(stored) });
          configure({ simd });
          expectSame(nd[name](graph(lazy), { ...options, where: maskOf(lazy) }), expected, name, x);
        },
      ),
      { numRuns: 3 * fc.readConfigureGlobal().numRuns },
    );
  });

  test.each([
    ['a window', (x) => nd.movingMax(x, 1 + (x.shape.at(-1) >> 2), { dtype: 'float64' })],
    ['a scan', (x) => nd.cummin(x, { dim: 0, dtype: 'float64' })],
    ['any reduction of a window', (x) => nd.moving(nd.argmax, x, 1 + (x.shape.at(-1) > 2))],
    ['a search', (x) => nd.lastIndexOf(x, 1)],
    [
      'groups',
      (x) =>
        nd.groupBy(nd.argmin, x, nd.sin(nd.floor(nd.sqrt(lazy(nd.arange(x.shape[0])))))).values,
    ],
    ['a callback', (x) => nd.map((value) => +value, x)],
    ['a state', (x) => nd.finish(nd.argmax, nd.partial(nd.argmax, x))],
  ])('%s', (_name, call) => {
    fc.assert(
      fc.property(graphs, sizes, (arrayCase, size) => {
        fc.pre(!arrayCase.shape.includes(0));
        const graph = graphOf(arrayCase, size);
        expectIdentical(call(graph(lazy)), call(graph(stored)));
      }),
      { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 5) },
    );
  });
});

test('expressions and masks run on SIMD', () => {
  const x = new Int16Array(5000).fill(3);
  expect(mean.explain(nd.sqrt(lazy(x))).backend).toBe('simd');
  for (const where of [greater(lazy(x), 0), x, greater(x, 0)])
    for (const op of [mean, nd.count, nd.max, nd.any])
      expect(op.explain(x, { where }).backend).toBe('simd');
});

test('a mask may be of integers', () => {
  expect(nd.min(Int16Array.of(5, -32768), { where: Uint8Array.of(1, 0) }).get()).toBe(5);
  expect(sum([1, 2, 4], { where: BigInt64Array.of(2n ** 32n, 0n, -1n) }).get()).toBe(5);
  expect(
    sum(
      [
        [1, 2],
        [4, 8],
      ],
      {
        where: [
          [1, 0],
          [0, 7],
        ],
      },
    ).get(),
  ).toBe(9);
  expect(() => sum([1], { where: nd.sqrt(lazy([1])) })).toThrow(/where must be a bool array/);
});

test('the operands are read when it is used, and may be gone by then', () => {
  const x = Float64Array.of(1, 2);
  const plusOne = add(lazy(x), 1);
  x[0] = 10;
  expect(sum(plusOne).get()).toBe(14);
  structuredClone(x, { transfer: [x.buffer] });
  for (const use of [sum, array, nd.median, nd.cumsum])
    expect(() => use(plusOne)).toThrow(/detached/);
});

test('a shared part is computed once, and counted once', () => {
  onBothBackends(() => {
    for (const x of [nd.ones([300]), nd.ones([3], { dtype: 'int64' })]) {
      let doubled = lazy(x);
      for (let i = 0; i < 1000; i++) doubled = add(doubled, doubled);
      expect(nd.max(doubled).get()).toBe(2 ** 1000);
      expect(() => nd.abs(doubled)).toThrow(
        /^abs: an expression must have at most 1000 operations/,
      );
    }
  });
});

test('the largest expressions work, of many arrays or of long functions', () => {
  const arrays = Array.from({ length: 1000 }, (_, i) => new Float64Array(200).fill(i));
  expect(mean(arrays.reduce((total, x) => add(total, x), lazy([0]))).get()).toBe(499_500);
  let same = lazy(arrays[1]);
  for (let i = 0; i < 500; i++) same = nd.exp(nd.log(same));
  expect(sum(same).get()).toBe(200);
  expect(nd.polyval(new Float64Array(20_000).fill(1), arrays[1]).get(199)).toBe(20_000);
});

test('no code is made for an expression', () => {
  const x = lazy(new Float64Array(200).fill(1));
  const { Module } = WebAssembly;
  let compiled = 0;
  WebAssembly.Module = new Proxy(Module, {
    construct: (_target, args) => ++compiled && new Module(...args),
  });
  try {
    const run = (constant) => sum(nd.divide(nd.square(x), constant)).get();
    run(1);
    compiled = 0;
    expect([run(2), run(0.1), compiled]).toEqual([100, 2000, 0]);
    for (let i = 0; i < 300; i++) {
      const digits = [...i.toString(3)].map((digit) => [nd.abs, nd.floor, nd.ceil][digit]);
      sum(digits.reduce((value, apply) => apply(value), x));
    }
    expect([run(4), compiled]).toEqual([50, 0]);
  } finally {
    WebAssembly.Module = Module;
  }
});

test('a dtype of integers is kept by a lazy part, as by a stored one', () => {
  const whole = nd.divide(lazy([7, -1]), 2, { dtype: 'int8' });
  expect(array(nd.multiply(whole, 2)).toArray()).toEqual([6, 0]);
  expect(() => sum(nd.multiply(whole, 100, { dtype: 'int8' }))).toThrow(
    /cannot store 300n? in int8/,
  );
  expect(sum(add(lazy(BigInt64Array.of(2n ** 60n, 1n)), 1, { dtype: 'int64' })).get()).toBe(
    2n ** 60n + 3n,
  );
});

test('assign evaluates one, even into its own operand', () => {
  const x = nd.arange(5000);
  expect(nd.subtract.assign(nd.multiply(lazy(x), 2), x, x).get(4999)).toBe(4999);
  expect(new Set(add.assign(lazy(x), lazy(x.flip(0)), x).toArray())).toEqual(new Set([4999]));
});

test('bad input is refused as the expression is built', () => {
  const x = lazy([1, 2]);
  expect(() => add(x, [1, 2, 3])).toThrow(/^add: the shapes must broadcast together/);
  expect(() => greater(x, 'a')).toThrow(/^greater: b must be a number or an array/);
  expect(() => nd.sqrt(x, { axis: 0 })).toThrow(/unknown option/);
  expect(() => nd.clip(x, 0)).toThrow(/high must be a number or an array; got undefined/);
  expect(() => add.assign(1, 1, x)).toThrow(/out must be a stored array/);
  expect(() => lazy(5)).toThrow(TypeError);
  expect(() => x > 0).toThrow(/evaluate it with array/);
  expect(String(x)).toBe('LazyArray generic [2]');
});

describe.each([
  [[70_000], {}],
  [[5000, 3], { dim: 0 }],
  [[300, 40], { dim: 0 }],
  [[40, 1100], { dim: 1 }],
])('computed values of shape %j', (shape, options) => {
  const length = options.dim === undefined ? shape[0] : shape[options.dim];

  test('are summed within the bound of stored ones', () => {
    const totals = sum(nd.divide(lazy(nd.ones(shape)), 10), options).data;
    for (const total of totals)
      expect(Math.abs((10 * total) / length - 1)).toBeLessThan(90 * 2 ** -53);
  });

  test('overflow only where the result does', () => {
    const huge = nd.multiply(lazy(nd.ones(shape)), 2 ** 1023);
    expect(new Set(mean(huge, options).data)).toEqual(new Set([2 ** 1023]));
    expect(
      new Set(mean(nd.full(shape, 2 ** 1023), { ...options, where: nd.full(shape, true) }).data),
    ).toEqual(new Set([2 ** 1023]));
  });
});

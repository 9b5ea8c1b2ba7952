import { Float32, vectorFromArray } from 'apache-arrow';
import * as nd from 'ndreduce';
import { createPool, share } from 'ndreduce/parallel';
import { afterAll, describe, expect, test } from 'vitest';
import * as elementwise from '../../dist/api/elements/index.js';
import { readReduction, writeReduction } from '../../dist/dispatch/pieces/portable/reduction.js';
import { readValue, writeValue } from '../../dist/dispatch/pieces/portable/value.js';
import { definitionOf } from '../../dist/dispatch/reduce/define.js';
import { alone } from '../support/alone.js';
import { build } from '../support/arrays.js';

const { abs, add, divide, greater, lazy, mean, multiply, sqrt, square, subtract, sum } = nd;
const pools = [1, 2].map((threads) => createPool({ threads }));
afterAll(() => Promise.all(pools.map((pool) => pool.close())));

const formula = (name, more) => nd.defineReduction({ name, output: 'float64', ...more });
const rms = formula('rms', { formula: (x) => sqrt(mean(square(x))) });
const deviation = formula('deviation', { formula: (x) => mean(abs(subtract(x, nd.median(x)))) });
const distance = formula('distance', { inputs: 2, formula: (x, y) => rms(subtract(x, y)) });
const excess = formula('excess', {
  args: ['limit'],
  formula: (x, limit) => subtract(mean(nd.polyval([2, 0], x), { where: greater(x, limit) }), limit),
});

const shape = [1100, 1000];
const plain = build({ dtype: 'float32', shape, layout: 'packed', flavour: 'spread' });
const x = share(plain);
const y = share(build({ dtype: 'uint8', shape, layout: 'packed', flavour: 'few' }));
const narrow = nd.array(y.reshape([-1, 2, 2]), { order: 'column-major' });
const limits = nd.array([
  [-1, -2],
  [-3, -4],
]);

const withNulls = vectorFromArray(
  Array.from({ length: 1000 }, (_, i) => (i % 9 ? i : null)),
  new Float32(),
);

describe('a pool', () => {
  test.each([
    ['a formula', rms, x, {}],
    ['a formula of two passes', deviation, x, { dim: 1 }],
    ['a formula within another, of two inputs', distance, x, y, { dim: 0 }],
    ['a first input that is broadcast', distance, nd.arange(1000), y, {}],
    [
      'an argument for each lane of a kept dimension',
      excess,
      y,
      nd.linspace(-9, -1, 1100),
      { dim: 1 },
    ],
    ['an argument for each lane of merged states', excess, narrow, limits, { dim: 0 }],
    ['a lazy array', mean, abs(subtract(lazy(x), y)), { dim: 0 }],
    ['operands that are not shared', sum, multiply(lazy(plain), Array(1000).fill(2)), {}],
    ['a lazy mask', mean, y, { where: greater(lazy(y), lazy(x)) }],
    ['lazy weights', nd.variance, y, { dim: 0, weights: add(lazy(nd.arange(1100)), 1) }],
    ['a built-in reduction of two inputs', nd.dot, y, lazy(y), { dims: [0, 1] }],
    ['an Arrow column with nulls', nd.dot, y, withNulls, { skipNaN: true }],
    ['packed values', mean, nd.decode(y, { missing: 1, scale: 0.5 }), { skipNaN: true }],
    ['a nested mask of integers', nd.count, y, { where: [Array.from(y.slice(0).toArray())] }],
    ['exact integers', nd.count, y, { where: nd.equal(lazy(y.astype('int64')), 1n) }],
    ['an order statistic of a lazy array', nd.median, divide(lazy(x), -Infinity), { dim: 1 }],
  ])('agrees with the single call on %s', async (_name, op, ...args) => {
    const [first, second] = await Promise.all(pools.map((pool) => pool.reduce(op, ...args)));
    const expected = op(...args);
    expect(second.data).toEqual(first.data);
    expect([first.shape, first.dtype]).toEqual([expected.shape, expected.dtype]);
    const error = divide(abs(subtract(first, expected)), add(abs(expected), 1));
    expect(nd.max(error).get()).toBeLessThan(1e-11);
  });

  test('runs a lazy array on its workers, and never stores it', () => {
    const { total, workers, grown } = alone(`
      let workers = 0;
      process.on('worker', () => workers++);
      const pool = createPool({ threads: 2 });
      const products = nd.multiply(nd.lazy(nd.ones([8000, 1])), nd.full([8000], 2));
      const before = peak();
      const total = (await pool.reduce(nd.sum, products)).get();
      await pool.close();
      return { total, workers, grown: peak() - before };`);
    expect([total, workers]).toEqual([128e6, 2]);
    expect(grown).toBeLessThan(150);
  });
});

test('share evaluates a lazy array', () => {
  expect(share(add(lazy([1, 2]), 1)).toArray()).toEqual([2, 3]);
});

test('each lane of a formula keeps its argument in states and in chunks', async () => {
  const cube = narrow.slice([0, 6]);
  const pieces = [cube.slice([0, 2]), cube.slice([2, 6])];
  const expected = excess(cube, limits, { dim: 0 }).toArray();
  const [a, b] = pieces.map((piece) => nd.partial(excess, piece, limits, { dim: 0 }));
  expect(nd.finish(excess, nd.merge(a, b)).toArray()).toEqual(expected);
  expect((await nd.reduceChunks(excess, pieces, limits, { dim: 0 })).toArray()).toEqual(expected);
});

test.each(['float32', 'int16', 'int64'])(
  'every element-wise function of %s has a plain form',
  (dtype) => {
    const operand = lazy(nd.array([1, 2, 3], { dtype }));
    const { map: _map, polyval: _polyval, ...functions } = elementwise;
    for (const [name, apply] of Object.entries(functions)) {
      const made = [1, 2, 3].map((count) => {
        try {
          return apply(...Array(count).fill(operand));
        } catch {
          return undefined;
        }
      });
      const original = made.find(Boolean);
      const sent = structuredClone(writeValue(name, original, (leaf) => leaf));
      const received = readValue(name, sent, (leaf) => leaf);
      expect(nd.array(received).data, name).toEqual(nd.array(original).data);
    }
  },
);

describe('the plain form of a formula', () => {
  const written = () =>
    JSON.parse(JSON.stringify(writeReduction('test', definitionOf('test', excess))));
  const read = (portable) => readReduction('test', portable, (name) => nd[name]);
  const operation = ({ nodes }) => nodes.find((node) => node.operation === 'greater');

  test('survives JSON', () => {
    expect(read(written())([1, 2, 6], 1).get()).toBe(7);
  });

  test.each([
    [(own) => Object.assign(operation(own), { operation: 'constructor' }), /element-wise function/],
    [(own) => operation(own).operands.pop(), /number of operands of greater must be 2/],
    [(own) => operation(own).operands.fill(99), /an operand must be less than/],
    [(own) => own.nodes.splice(0, 1, { slot: 9 }), /a slot must be less than 3/],
    [(own) => own.nodes.splice(0, 1, { slot: 2 }), /what comes before its reduction/],
    [(own) => own.nodes.splice(0, 1, { leaf: 0 }), /a leaf must be less than 0/],
    [(own) => own.nodes.splice(0, 1, { constant: {} }), /a constant must be a number/],
    [(own) => Object.assign(own, { result: 0 }), /reduced to one value a lane/],
    [(own) => Object.assign(own, { inputs: 1e9 }), /inputs must be a whole number/],
    [(own) => Object.assign(own.reductions[0], { options: { axis: 0 } }), /unknown option/],
  ])('is refused when it is damaged: %#', (damage, message) => {
    const portable = written();
    damage(portable.formula);
    expect(() => read(portable)).toThrow(message);
  });
});

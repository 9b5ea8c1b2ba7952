import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import stored from '../fixtures/states-v1.json';
import {
  build,
  cases,
  mediumShapes,
  optionCases,
  optionsFor,
  smallShapes,
} from '../support/arrays.js';
import { expectSame, lastPositive, MERGEABLE, shareAbove, wideResult } from '../support/pieces.js';

const { argmax, finish, merge, partial, sum, variance } = nd;
const throughJson = (state) => JSON.parse(JSON.stringify(state));
const OPS = {
  ...Object.fromEntries(MERGEABLE.map((name) => [name, nd[name]])),
  shareAbove,
  lastPositive,
};

test.each(Object.keys(OPS))('%s in any pieces agrees with the single call', (name) => {
  const op = OPS[name];
  const shapes = fc.oneof(smallShapes, mediumShapes);
  fc.assert(
    fc.property(
      cases({ shapes }),
      optionCases,
      fc.array(fc.nat(100), { maxLength: 4 }),
      (arrayCase, optionCase, percents) => {
        const x = build(arrayCase);
        const options = {
          ...optionsFor(x, optionCase, arrayCase.seed),
          ...(op !== lastPositive && wideResult(name)),
        };
        fc.pre(options.dims.length > 0);
        const [dim] = options.dims;
        const args = op === shareAbove ? [1] : [];
        const edges = [0, ...percents.toSorted((a, b) => a - b), 100].map((percent) =>
          Math.round((percent * x.shape[dim]) / 100),
        );
        const states = edges.slice(1).map((stop, i) => {
          const cut = (array) =>
            array?.broadcastTo(x.shape).slice(...Array(dim).fill(null), [edges[i], stop]);
          return throughJson(
            partial(op, cut(x), ...args, { ...options, where: cut(options.where) }),
          );
        });
        const whole = op(x, ...args, options);
        for (const state of [
          states.reduce((a, b) => merge(a, b)),
          states.reduceRight((b, a) => structuredClone(merge(a, b))),
        ]) {
          expectSame(finish(op, state), whole, name, x);
          expect(finish(op, state).order).toBe(x.order);
        }
      },
    ),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
  );
});

test('per-lane arguments and odd values survive in a state', () => {
  const x = nd
    .array([
      [1, 2, 3],
      [4, 5, 6],
    ])
    .expandDims(0)
    .broadcastTo([2, 2, 3])
    .transpose([2, 1, 0]);
  const thresholds = [
    [0, 9, 3],
    [4, 5, -Infinity],
  ];
  const input = nd.array(x.transpose(), { order: 'column-major' });
  const state = throughJson(partial(shareAbove, input, thresholds, { dim: 0 }));
  expect(finish(shareAbove, merge(state, state)).toArray()).toEqual([
    [1, 0, 0],
    [0, 0, 1],
  ]);

  const odd = { $: 'bigint', list: [NaN, -0, 5n, undefined, null, 'NaN'] };
  const keep = nd.defineReduction({
    name: 'keep',
    output: 'generic',
    kernels: { generic: (_n, data) => data[0] },
    states: { merge: (a) => a },
  });
  expect(finish(keep, throughJson(partial(keep, [odd]))).get()).toEqual(odd);
  expect(() => partial(keep, [new Map()])).toThrow(/plain objects; got an instance of Map/);
});

// These were written by the first release. They are never regenerated.
test.each(stored)(
  'a stored state of version 1 opens: $state.reduction of $state.dtype',
  ({ state, result, doubled }) => {
    const op = OPS[state.reduction];
    expect(String(finish(op, state).toArray())).toBe(result);
    expect(String(finish(op, merge(state, state)).toArray())).toBe(doubled);
  },
);

describe('a state is refused', () => {
  const state = partial(
    sum,
    [
      [1, 2],
      [3, 4],
    ],
    { dim: 0 },
  );

  test.each([
    [
      'of another reduction',
      partial(variance, [[1, 2]], { dim: 0 }),
      /same reduction; got "sum" and "variance"/,
    ],
    ['of another shape', partial(sum, [[1, 2, 3]], { dim: 0 }), /same shape; got \[2\] and \[3\]/],
    [
      'of another dtype',
      partial(sum, nd.ones([1, 2], { dtype: 'int64' }), { dim: 0 }),
      /same dtype/,
    ],
    ['with other options', partial(sum, [[1, 2]], { dim: 0, skipNaN: true }), /same options/],
    ['of another version', { ...state, version: 2 }, /version of b must be 1; got 2/],
    [
      'with a changed number',
      { ...state, fields: { ...state.fields, sum: [4, 7] } },
      /b is damaged/,
    ],
    ['with a part missing', { ...state, fields: undefined }, /b is damaged/],
    ['as text', JSON.stringify(state), /must be a state from partial/],
  ])('%s', (_name, other, message) => {
    expect(() => merge(state, other)).toThrow(message);
  });

  test('by finish too, but not for the order of its keys', () => {
    expect(() => finish(variance, state)).toThrow(/must be a state of variance; got 'sum'/);
    expect(() => finish(sum, { ...state, shape: [3] })).toThrow(/damaged/);
    expect(finish(sum, Object.fromEntries(Object.entries(state).reverse())).toArray()).toEqual([
      4, 6,
    ]);
  });

  test('where positions would not line up', () => {
    expect(() => merge(partial(argmax, [[1, 2]]), partial(argmax, [[1, 2, 3]]))).toThrow(
      /of shape \[n, 2\]/,
    );
    expect(finish(sum, merge(partial(sum, [[1, 2]]), partial(sum, [[1, 2, 3]]))).get()).toBe(9);
  });
});

test('merge loses no state, and takes none for that of a namesake', () => {
  const states = [1, 2, 4].map((value) => partial(sum, [value]));
  expect(() => merge(...states)).toThrow(/extra argument/);
  expect(finish(sum, states.reduce(merge)).get()).toBe(7);
  const [adds] = [(a, b) => a + b, (a, b) => a * b].map((join) =>
    nd.defineReduction({
      name: 'twin',
      output: 'float',
      kernels: { generic: (n) => n },
      states: { merge: join },
    }),
  );
  const state = partial(adds, [0, 0, 0]);
  expect(finish(adds, merge(state, state)).get()).toBe(6);
  expect(() => merge(throughJson(state), throughJson(state))).toThrow(/the only one of its name/);
});

test('partial refuses what has no states', () => {
  expect(() => partial(nd.median, [1])).toThrow(/got median, and it needs whole lanes/);
  const undo = sum.register('generic', () => 0);
  expect(() => partial(sum, [1])).toThrow(/registered kernel/);
  undo();
});

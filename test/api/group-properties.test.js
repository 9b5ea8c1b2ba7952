import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { build, buildMask, cases, mediumShapes, product, smallShapes } from '../support/arrays.js';
import { filterOf, labelsFor, PATTERNS, positionsOf, rowsOf } from '../support/groups.js';
import { expectClose, flatten, magnitudeOf } from '../support/oracle.js';

const formula = (name, body, more) =>
  nd.defineReduction({ name, output: 'float64', formula: body, ...more });
const lastOfKernel = nd.defineReduction({
  name: 'lastOfKernel',
  output: 'float64',
  kernels: {
    generic: (n, data, stride, offset) => (n ? Number(data[offset + (n - 1) * stride]) : -1),
  },
});

const exactly = () => 0;
const ofSum = (values) => 2e-14 * magnitudeOf(values);
const relative = (_values, expected) => 1e-12 * Math.abs(expected);
const nearly = (_values, expected) => 1e-9 * (1 + Math.abs(expected));

/** A reduction, its tolerance, and its arguments. `second` stands for a further input. */
const second = Symbol('second');
const REDUCTIONS = {
  sum: [nd.sum, ofSum],
  mean: [nd.mean, ofSum],
  variance: [nd.variance, relative],
  prod: [nd.prod, (_values, expected) => 1e-10 * Math.abs(expected) + 1e-300],
  min: [nd.min, exactly],
  max: [nd.max, exactly],
  argmin: [nd.argmin, exactly],
  argmax: [nd.argmax, exactly],
  any: [nd.any, exactly],
  all: [nd.all, exactly],
  count: [nd.count, exactly],
  first: [nd.first, exactly],
  last: [nd.last, exactly],
  countNonzero: [nd.countNonzero, exactly],
  countDistinct: [nd.countDistinct, exactly],
  norm: [nd.norm, relative],
  logSumExp: [nd.logSumExp, nearly],
  skewness: [nd.skewness, nearly],
  correlation: [nd.correlation, nearly, second],
  weightedMean: [nd.mean, ofSum],
  weightedVariance: [nd.variance, relative],
  weightedMedian: [nd.median, exactly],
  median: [nd.median, exactly],
  lastIndexOf: [nd.lastIndexOf, exactly, 1, -2],
  kernel: [lastOfKernel, exactly],
  range: [formula('range', (x) => nd.subtract(nd.max(x), nd.min(x))), exactly],
  turn: [formula('turn', (x) => nd.subtract(nd.argmax(x), nd.argmin(x))), exactly],
  above: [
    formula('above', (x, limit) => nd.sum(nd.greater(x, limit)), { args: ['limit'] }),
    exactly,
    1,
  ],
  atTop: [formula('atTop', (x) => nd.sum(nd.equal(x, nd.max(x)))), exactly],
  gap: [formula('gap', (x, y) => nd.max(nd.subtract(x, y)), { inputs: 2 }), exactly, second],
};

const groupCases = fc.record({
  picks: fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }),
  pattern: fc.constantFrom(...Object.keys(PATTERNS)),
  choice: fc.constantFrom('all', 'all', 'missing', 'skipMissing', 'keys'),
  skipNaN: fc.boolean(),
  masked: fc.constantFrom(false, false, true),
  minCount: fc.constantFrom(undefined, undefined, 3),
  absolute: fc.boolean(),
  isLazy: fc.constantFrom(false, false, true),
  simd: fc.constantFrom(true, true, true, false),
});

/** The groups of a case, over some dimensions of `x`. */
function groupsFor(x, { picks, pattern, choice }, seed) {
  const picked = [...x.shape.keys()].filter((dim) => picks[dim]);
  const dims = picked.length > 0 ? picked : [0];
  const shape = dims.map((dim) => x.shape[dim]);
  const labels = labelsFor(product(shape), pattern, seed, /missing/i.test(choice));
  const options = {
    skipMissing: choice === 'skipMissing',
    keys: choice === 'keys' ? [2, 77, 0] : undefined,
  };
  const keys =
    options.keys ??
    [...new Set(labels)].filter((key) => !(options.skipMissing && Number.isNaN(key)));
  const groups = nd.groups(nd.array(Float64Array.from(labels), { shape }), options);
  expect(groups.keys).toEqual(keys);
  return { groups, dims, members: keys.map((key) => positionsOf(labels, key)) };
}

/** The extreme of no booleans is an error in any dtype that keeps them booleans. */
const canBeEmpty = ({ dtype }, names) =>
  dtype !== 'bool' || !names.some((name) => /^(min|max|first|last)$/.test(name));

function checkGroups(arrayCase, groupCase, names) {
  fc.pre(canBeEmpty(arrayCase, names));
  const { skipNaN, masked, absolute, isLazy, simd } = groupCase;
  const x = build(arrayCase);
  const y = build({ dtype: 'float32', shape: x.shape.slice(-1), flavour: 'gaps', seed: 1 });
  const where = masked ? buildMask(x.shape, arrayCase.seed) : undefined;
  const { groups, dims, members } = groupsFor(x, groupCase, arrayCase.seed);
  const weights = names[0].startsWith('weighted')
    ? build({ dtype: 'uint8', shape: x.shape, layout: 'any', flavour: 'few' })
    : undefined;
  const filters = [x, y, where, weights].map((input) => input && filterOf(input, x.shape, dims));
  const parts = members.map((positions) => filters.map((filter) => filter?.(positions)));
  nd.configure({ simd });

  const isNumeric = (name) => !/^(any|all|count.*|last.*|first|kernel)$/.test(name);
  const optionsOf = (some) => ({
    skipNaN,
    minCount: some.every(isNumeric) ? groupCase.minCount : undefined,
    dtype: 'generic',
  });
  const argsOf = (name, other) =>
    REDUCTIONS[name].slice(2).map((arg) => (arg === second ? other : arg));
  const ops = Object.fromEntries(names.map((name) => [name, REDUCTIONS[name][0]]));
  const { values } = nd.groupBy(
    names.length > 1 ? ops : ops[names[0]],
    isLazy ? nd.lazy(x) : x,
    groups,
    ...argsOf(names[0], y),
    { ...optionsOf(names), dims, where, weights, absolute },
  );

  for (const name of names) {
    const [op, toleranceOf] = REDUCTIONS[name];
    const result = names.length > 1 ? values[name] : values;
    const kept = x.shape.filter((_, dim) => !dims.includes(dim));
    expect([result.shape, result.order]).toEqual([
      kept.toSpliced(dims[0], 0, members.length),
      x.order,
    ]);
    const actual = rowsOf(result, result.shape, [dims[0]]);
    for (const [group, [own, other, mask, ownWeights]] of parts.entries()) {
      const plain = op(own, ...argsOf(name, other), {
        ...optionsOf(names),
        dim: 1,
        where: mask,
        weights: ownWeights,
      });
      const lanes = toleranceOf === ofSum ? own.toArray() : [];
      for (const [lane, value] of flatten(plain).entries()) {
        const moves = absolute && /^arg|IndexOf/.test(name) && value >= 0;
        const expected = moves ? members[group][value] : value;
        const isExact = typeof value !== 'number';
        expectClose(actual[lane][group], expected, isExact ? 0 : toleranceOf(lanes[lane], value));
      }
    }
  }
}

const oneName = fc.constantFrom(...Object.keys(REDUCTIONS)).map((name) => [name]);
const withoutArguments = Object.keys(REDUCTIONS).filter(
  (name) => REDUCTIONS[name].length === 2 && !name.startsWith('weighted'),
);
const someNames = fc.shuffledSubarray(withoutArguments, { minLength: 2, maxLength: 5 });
const ranked = smallShapes.filter((shape) => shape.length > 0);
/** Either side of a block. */
const longShapes = fc.constantFrom([16384], [16385], [50000], [17000, 2], [130, 131], [2100, 9]);

test.each([
  ['small', ranked, 400],
  ['medium', mediumShapes, 150],
  ['long', longShapes, 14],
])(
  '%s groups give what the plain reduction gives for their positions',
  (_size, shapes, numRuns) => {
    const names = fc.oneof(oneName, oneName, someNames);
    fc.assert(fc.property(cases({ shapes }), groupCases, names, checkGroups), { numRuns });
  },
);

test('summarize gives what each reduction gives', () => {
  const shapes = fc.oneof(smallShapes, mediumShapes);
  fc.assert(
    fc.property(
      cases({ shapes }),
      groupCases,
      someNames,
      (arrayCase, { picks, skipNaN, masked, simd }, names) => {
        fc.pre(canBeEmpty(arrayCase, names));
        const x = build(arrayCase);
        nd.configure({ simd });
        const dims = [...x.shape.keys()].filter((dim) => picks[dim]);
        const where = masked ? buildMask(x.shape, arrayCase.seed) : undefined;
        const options = { dims, skipNaN, where, keepdims: picks[4], dtype: 'generic' };
        const ops = Object.fromEntries(names.map((name) => [name, REDUCTIONS[name][0]]));
        const results = nd.summarize(ops, x, options);
        expect(Object.keys(results)).toEqual(names);
        const lanes = rowsOf(x, x.shape, dims);
        for (const name of names) {
          const [op, toleranceOf] = REDUCTIONS[name];
          const plain = op(x, options);
          expect(results[name].shape).toEqual(plain.shape);
          const actual = flatten(results[name]);
          for (const [lane, value] of flatten(plain).entries())
            expectClose(
              actual[lane],
              value,
              typeof value === 'number' ? toleranceOf(lanes[lane], value) : 0,
            );
        }
      },
    ),
    { numRuns: 150 },
  );
});

test("spread gives each position its group's result", () => {
  const shapes = fc.oneof(ranked, mediumShapes);
  fc.assert(
    fc.property(cases({ shapes }), groupCases, (arrayCase, groupCase) => {
      const { groups, dims, members } = groupsFor(arrayCase, groupCase, arrayCase.seed);
      const [dim] = dims;
      const kept = arrayCase.shape.filter((_, own) => !dims.includes(own));
      const covered = dims.map((own) => arrayCase.shape[own]);
      const values = build({ ...arrayCase, shape: kept.toSpliced(dim, 0, members.length) });
      const spread = groups.spread(values, { dim });
      expect([spread.shape, spread.order]).toEqual([
        kept.toSpliced(dim, 0, ...covered),
        values.order,
      ]);
      expect(spread.flags.READONLY || spread.data === values.data).toBe(false);
      const hasGaps = members.flat().length < product(covered);
      const expected = rowsOf(values, values.shape, [dim]).map((results) => {
        const row = Array(product(covered)).fill(NaN);
        for (const [group, positions] of members.entries())
          for (const position of positions)
            row[position] = hasGaps ? Number(results[group]) : results[group];
        return row;
      });
      expect(
        rowsOf(
          spread,
          spread.shape,
          covered.map((_, i) => dim + i),
        ),
      ).toEqual(expected);
    }),
    { numRuns: 200 },
  );
});
